"""The shapes of an explanation on the terminal."""

import textwrap
from collections.abc import Iterable, Sequence

from elemflow.outputs.text import WIDTH, aligned, percent, rounded, shortened


def section(title: str, *parts: str) -> str:
    return "\n".join([title, *(textwrap.indent(part, "  ") for part in parts if part)])


def line(text: str) -> str:
    """Wrapped with a hanging indent, and without breaking a file's name."""
    return textwrap.fill(
        text, WIDTH - 4, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def tonnes(amount: float | None) -> str:
    return "unknown" if amount is None else f"{rounded(amount)} t"


def interval(low: float | None, high: float | None) -> str:
    return "" if low is None or high is None else f" (interval {rounded(low)} to {tonnes(high)})"


def change(before: float | None, after: float) -> str:
    return f"{after / before - 1:+z.1%}" if before else "-"


def largest_parts(heading: str, parts: Iterable[Sequence], top: int) -> str:
    """A table of the largest of (code, name, tonnes), whose rest is summed in a last row."""
    ranked = sorted(parts, key=lambda part: (-abs(part[2]), part[0]))
    total = sum(part[2] for part in ranked)
    shown = ranked[: top + 1] if len(ranked) == top + 1 else ranked[:top]
    if rest := ranked[len(shown) :]:
        shown.append(("", f"{len(rest):,} more", sum(part[2] for part in rest)))
    rows = [
        (
            code,
            shortened(name or "", 60),
            rounded(amount),
            percent(amount / total if total else None),
        )
        for code, name, amount in shown
    ]
    return aligned([(heading, "", "Tonnes", "Share"), *rows], labels=2) if rows else "None."
