"""Time the library beside its baselines, check that the answers agree, and print the ratios.

python benchmarks/run.py                    everything, in about an hour and a half
python benchmarks/run.py toric groups       some sections
python benchmarks/run.py --write            also put the tables and the plot into docs/
"""

import argparse
import re
from pathlib import Path

import algebra
import edge_ideals
import general
import gonality
import graph_questions
import groups
import ideal_files
import loops
import questions
import sand
import timing
import toppling
import warm_up
import wide

DOCS = Path(__file__).parents[1] / "docs"
SECTIONS = {
    section.__name__: section
    for section in (
        algebra.start_up,
        wide.wide,
        questions.questions,
        graph_questions.graph_questions,
        graph_questions.heavy_weights,
        algebra.toric,
        algebra.monomials,
        edge_ideals.edge_ideals,
        edge_ideals.duals,
        general.general,
        general.fallback,
        algebra.large_tables,
        toppling.toppling,
        gonality.gonality,
        groups.groups,
        groups.large_groups,
        sand.divisors,
        algebra.engines,
        loops.loops,
        algebra.tables,
        algebra.from_the_shell,
        algebra.resolutions,
        algebra.loading,
        sand.census,
        sand.reading,
        ideal_files.ideal_files,
    )
}
HEAD = "| question | ours, s | MB | baseline | s | MB | ratio |\n|---|--:|--:|---|--:|--:|--:|"


def figure(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.2g}" if value < 1 else f"{value:.1f}"


def megabytes(run):
    return f"{run.megabytes:.0f}" if run.megabytes else ""


def row(question, ours, baseline):
    cells = [question, figure(ours.seconds), megabytes(ours)]
    if baseline is None:
        return "| " + " | ".join(cells + [""] * 4) + " |"
    if baseline.has_crashed:
        return "| " + " | ".join([*cells, f"{baseline.name} crashed", "", "", ""]) + " |"
    ratio, capped = baseline.seconds / ours.seconds, "≥ " * (baseline.answer is None)
    cells += [baseline.name, capped + figure(baseline.seconds), megabytes(baseline), capped + figure(ratio)]
    return "| " + " | ".join(cells) + " |"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sections", nargs="*", help=", ".join(SECTIONS))
    parser.add_argument("--cap", type=float, default=algebra.CAP, help="seconds after which a script is stopped")
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    algebra.CAP = arguments.cap
    warm_up.main()
    print(timing.VERSIONS)
    for name in arguments.sections or SECTIONS:
        lines = [HEAD]
        print(f"\n{name}\n{HEAD}")
        for cells in SECTIONS[name]():
            lines.append(row(*cells))
            print(lines[-1], flush=True)
        if arguments.write:
            page = DOCS / "benchmarks.md"
            place = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
            page.write_text(place.sub("\\1" + "\n".join(lines) + "\n\\2", page.read_text()))
            if name == "tables":
                algebra.plot(DOCS / "images" / "benchmark.png")


if __name__ == "__main__":
    main()
