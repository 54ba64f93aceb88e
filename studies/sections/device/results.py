"""A device's result in its JSON form."""

from dataclasses import asdict

from nitinol.reliability.device import locations
from nitinol.reliability.device.bench import listed
from nitinol.reliability.device.result import DeviceResult
from nitinol.reliability.json_form import JsonObject


def device_json(result: DeviceResult) -> JsonObject:
    device, field, answers = result.risk.device, result.risk.device.field, result.risk.answers
    names = [locations.case_name(device, index) for index in range(len(device.cases))]
    return {
        "risk": [
            {"cycles": n, **asdict(answers.risk(n)), **answers.size_extremes(n)}
            for n in result.horizons
        ],
        "safety_factor": answers.margin.value,
        "safety_factor_mc_error": answers.margin.mc_error,
        "demonstrated_margin": result.judgement and result.risk.demonstrated_margin,
        "field_error": result.field_error,
        "borrowing": result.risk.borrowing,
        "implants": result.implants,
        "lots": result.risk.lots,
        "for_group": result.risk.group or {},
        "worst_point": {
            "amplitude": result.risk.coverage.amplitude.field
            and result.risk.coverage.amplitude.field[1],
            "safety_factor": result.risk.answers.worst_point_margin.value,
        },
        "field": {
            "points": len(field),
            "measure": None if field.size is None else field.measure,
            "size": result.risk.size,
            "coupon_size": result.risk.coupon_size and result.risk.coupon_size[1],
        },
        "mode_shares": dict(
            zip(result.risk.posterior.model.causes, result.risk.shares.modes, strict=True)
        ),
        "points": locations.ranked_points(device, result.risk.shares, locations.RANKED),
        "hot_spots": result.risk.picture.hot_spots if result.risk.picture else [],
        "regions": result.risk.regions,
        "cases": [
            {"case": name, "weight": weight, "share": share}
            for name, weight, share in zip(
                names, device.weights, result.risk.shares.cases, strict=True
            )
        ],
        "coverage": result.risk.coverage,
        "sweeps": result.sweeps,
        "mesh_convergence": result.risk.convergence,
        "bench": _bench_json(result),
        "dang_van": _dang_van_json(result),
        "sensitivity": result.shifts,
    }


def _bench_json(result: DeviceResult) -> JsonObject | None:
    if result.risk.bench is None:
        return None
    kept = ("expected_fractures", "p_value", "effective_draws")
    groups = [
        {key: getattr(test, key) for key in ("devices", "fractures", "cycles", "scale")}
        | {"file": test.field and test.field.source, "expected_fractures": expected}
        for test, expected in zip(
            listed(result.risk.bench_test), result.risk.bench.expected, strict=True
        )
    ]
    return {"risk_before": result.risk.before.headline, "groups": groups} | {
        k: getattr(result.risk.bench, k) for k in kept
    }


def _dang_van_json(result: DeviceResult) -> JsonObject | None:
    if (found := result.risk.dang_van) is None:
        return None
    worst = None if found.worst is None else result.risk.device.field.label(found.worst)
    kept = ("cycles", "risk", "safety_factor", "transforming")
    return {"point": worst} | {key: getattr(found, key) for key in kept}
