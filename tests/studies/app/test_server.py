"""What the workbench refuses, and what it does with bad input."""

import http.client
import io
import json
import time
import zipfile
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

import h5py
import pytest

from nitinol.studies.execution.running import analyse_all
from nitinol.studies.execution.verification import replay_context
from nitinol.studies.study.folder import read_manifest

RELEASED = Path(__file__).parents[1] / "released"
LIVES = "strain amplitude (%),cycles,outcome\n0.5,1e6,fracture\n0.4,1e7,runout\n"


class Client:
    def __init__(self, address):
        self.port, self.token = (
            urlsplit(address).port,
            parse_qs(urlsplit(address).query)["token"][0],
        )

    def request(self, path, body=None, headers=None, **query):
        connection = http.client.HTTPConnection("127.0.0.1", self.port)
        target = f"{path}?{urlencode({'token': self.token} | query)}"
        connection.request("GET" if body is None else "POST", target, body, headers or {})
        with connection.getresponse() as response:
            return response.status, response.read(), response.headers

    def ask(self, name, body=None, **query):
        content = json.dumps(body) if isinstance(body, dict) else body
        return json.loads(self.request(f"/api/{name}", content, **query)[1])

    def drop(self, files, role="lives"):
        for name, content in files.items():
            content = content.encode() if isinstance(content, str) else content
            answer = json.loads(self.request("/api/upload", content, name=name, role=role)[1])
            if answer:
                return answer
        return self.ask("take", {"role": role})

    def finished(self):
        while (job := self.ask("state")["job"])["status"] == "running":
            time.sleep(0.1)
        return job


@pytest.fixture(scope="module")
def running(workbench):
    with workbench() as address:
        yield Client(address)


@pytest.fixture
def client(running):
    running.ask("study", {"study": {}})
    return running


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.mark.parametrize("path", ["/", "/page/core.js", "/api/state", "/download/study.zip"])
@pytest.mark.parametrize(
    "wrong",
    [
        {"token": ""},
        {"token": "é" * 43},
        {"headers": {"Origin": "http://other.invalid"}},
        {"headers": {"Origin": "http://127.0.0.1:1"}},
        {"headers": {"Origin": "null"}},
        {"headers": {"Host": "rebound.invalid"}},
    ],
)
def test_only_its_own_page_is_served(client, path, wrong):
    assert client.request(path, **wrong)[0] == 403


def test_a_refused_request_changes_nothing(client):
    body = json.dumps({"study": {"title": "changed"}})
    assert client.request("/api/study", body, {"Origin": "http://other.invalid"})[0] == 403
    assert client.ask("state")["study"] == {}
    assert (
        client.request("/api/study", body, {"Origin": f"http://127.0.0.1:{client.port}"})[0] == 200
    )


def test_the_browser_is_told_to_ask_no_other_address(client):
    status, _, headers = client.request("/")
    assert status == 200
    assert "default-src 'none'" in headers["Content-Security-Policy"]
    assert "connect-src 'self'" in headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    "name", ["../up.csv", "/up.csv", "C:up.csv", "a\\..\\up.csv", "NUL.csv", ""]
)
def test_a_dropped_file_stays_in_its_folder(client, name):
    assert "cannot be called" in client.drop({name: LIVES})["error"]["message"]
    if name:
        assert (
            "cannot be called" in client.drop({"a.zip": zipped({name: LIVES})})["error"]["message"]
        )


def test_an_upload_has_its_readers_limit(client):
    status, body, _ = client.request(
        "/api/upload", b"", {"Content-Length": str(10**9)}, name="big.csv", role="lives"
    )
    assert (status, b"500 MB" in body) == (400, True)


def test_a_study_reaches_no_file_that_was_not_dropped(client, tmp_path):
    (outside := tmp_path / "outside.csv").write_text(LIVES)
    state = client.drop({"study.toml": f"[life]\nfile = '{outside}'"})
    assert state["missing"] == ["outside.csv"]
    assert "rows" not in client.ask("lives")
    for written in (str(outside), f"../../../../../..{outside}"):
        client.ask("study", {"study": {"life": {"file": written}}})
        assert "outside the study's own files" in client.ask("lives")["error"]["message"]
    client.ask("start", {})
    assert "outside the study's own files" in client.finished()["error"]["message"]


def test_a_mesh_or_a_posterior_cannot_point_at_another_file(client, tmp_path):
    with h5py.File(tmp_path / "numbers.h5", "w") as file:
        file["data0"] = h5py.ExternalLink(str(tmp_path / "elsewhere.h5"), "data")
    answer = client.drop({"numbers.h5": (tmp_path / "numbers.h5").read_bytes()}, "field")
    assert "from another file" in answer["error"]["message"]


@pytest.mark.parametrize(
    "files",
    [
        {"a.zip": b"no zip"},
        {"study.toml": "[life"},
        {"study.toml": "[lief]\nfile = 'a.csv'"},
        {"manifest.json": "{}"},
        {"a.csv": LIVES, "b.csv": LIVES},
    ],
)
def test_a_bad_drop_is_a_message_and_loses_nothing(client, files):
    before = client.drop({"lives.csv": LIVES})["study"]
    message = client.drop(files)["error"]["message"]
    assert "nitinol-" not in message
    assert "could not do that" not in message
    assert client.ask("state")["study"] == before
    assert client.ask("lives")["counts"]["specimens"] == 2


@pytest.mark.parametrize(
    "study",
    [
        {},
        {"life": 3},
        {"life": {"file": 3}},
        {"life": {"file": "a\0.csv"}},
        {"life": {"file": "x" * 400}},
        {"device": {"file": "none.csv"}},
        {"criterion": []},
    ],
)
def test_no_draft_of_a_study_is_our_fault(client, study):
    assert client.request("/api/study", json.dumps({"study": study}))[0] in (200, 400)
    for name in ("lives", "fit", "coupon", "verdict", "device", "designs", "results"):
        assert client.request(f"/api/{name}")[0] in (200, 400), name


def test_a_run_can_be_cancelled(client):
    client.ask("example", {"name": "wire"})
    assert client.ask("start", {"reports": True})["job"]["status"] == "running"
    assert "in progress" in client.drop({"lives.csv": LIVES})["error"]["message"]
    state = client.ask("cancel", {})
    assert (state["job"]["status"], state["fitted"], state["reported"]) == (
        "cancelled",
        False,
        False,
    )


@pytest.mark.samples
@pytest.mark.parametrize(
    "name",
    [
        "format-1-life",
        "format-2-life",
        "format-1-device-plan",
        "format-1-inclusions-joint",
        "format-1-msf",
    ],
)
def test_a_released_folder_reopens_with_its_numbers(client, name):
    folder = RELEASED / name
    files = {
        p.relative_to(RELEASED).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }
    state = client.drop({"study.zip": zipped(files)})
    results = json.loads((folder / "results.json").read_text())
    assert (state["fitted"], state["missing"]) == (True, [])
    assert "error" not in client.ask("fit")
    if section := state["life_section"]:
        found = client.ask("coupon")["results"]["allowable"]["load"]
        assert found == pytest.approx(results[section]["allowable"]["load"], rel=1e-4)
    if "device" in results:
        # A device's numbers belong to the method, so the page must give today's.
        context = replay_context(folder, read_manifest(folder))
        study = context.study
        unplanned = {name: each for name, each in study.sections.items() if name != "plan"}
        today = analyse_all(replace(context, study=replace(study, sections=unplanned))).results()
        expected = today["device"]["risk"][0]["upper"]
        assert client.ask("device")["results"]["risk"]["upper"] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("packed", [False, True])
def test_litter_that_is_dropped_with_a_table_is_passed_over(client, packed):
    files = {"lives.csv": LIVES, "~$lives.xlsx": "lock", ".DS_Store": "", "Icon\r": ""}
    assert "error" not in client.drop({"all.zip": zipped(files)} if packed else files)


@pytest.mark.slow
def test_a_section_with_no_form_runs_from_a_dropped_study(client, examples, tmp_path):
    from nitinol.studies import verify_study

    client.drop({path.name: path.read_bytes() for path in (examples / "dang-van").iterdir()})
    client.ask("start", {"reports": True})
    assert client.finished()["status"] == "done"
    zipfile.ZipFile(io.BytesIO(client.request("/download/study.zip")[1])).extractall(tmp_path)
    assert verify_study(tmp_path).differences == []
    assert client.ask("fit")["sections"][0]["answer"] == client.ask("results")["dang_van"]["answer"]
