"""What a report says of a life model that was fitted in another study."""

from nitinol.reliability.life.posterior import LifePosterior
from nitinol.studies.layout import posterior_tables
from nitinol.studies.layout.blocks import Block, Chapter, Paragraph
from nitinol.studies.sections.life import shapes
from nitinol.studies.sections.life.equations import law_blocks
from nitinol.studies.sections.life.reading import levels_table


def with_saved_fit(
    content: dict[Chapter, list[Block]], posterior: LifePosterior
) -> dict[Chapter, list[Block]]:
    """The chapters, each led by what the fit's own section would have said."""
    draws, lives = posterior.draws, posterior.lives
    origin = Paragraph(
        f"The life model is a saved {posterior.model.label} fit to {len(lives)} specimens. "
        "The report of that fit has its validation and its data."
    )
    leading: dict[Chapter, list[Block]] = {
        Chapter.MODEL: [
            origin,
            *(law_blocks(posterior) if posterior.kind == "life" else ()),
            *shapes.equations(posterior.draws),
            *shapes.what_was_shown(posterior.draws, posterior.lives.kind),
        ],
        Chapter.PRIORS: [posterior_tables.priors_table(draws, lives.kind)],
        Chapter.TESTS: [levels_table(lives)] if len(lives) else [],
        Chapter.SAMPLING: [posterior_tables.sampler_table(draws)],
    }
    return content | {c: [*blocks, *content.get(c, ())] for c, blocks in leading.items()}
