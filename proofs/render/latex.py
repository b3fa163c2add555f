"""A document as an amsthm article that pdflatex compiles."""

import re

from proofs.render.document import Block, Document
from proofs.render.markup import pieces, plain

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage{amsmath,amsthm}
\usepackage[margin=3cm]{geometry}
\newtheorem{theorem}{Theorem}
\newtheorem{lemma}{Lemma}
\theoremstyle{definition}
\newtheorem*{test}{The test}
\setlength{\emergencystretch}{4em}
\begin{document}
"""
_LINE = 60  # characters in a formula that still fits on one line


def latex(document: Document) -> str:
    blocks = (
        block
        for section in document.sections
        for block in (section.test, *section.lemmas, section.theorem)
        if block
    )
    return "\n".join([_PREAMBLE, *map(_block, blocks), "\\end{document}\n"])


def _key(label: str) -> str:
    return label.lower().replace(" ", ":")


def _block(block: Block) -> str:
    title = f"[{block.title}]" if block.title else ""
    label = "" if block.kind == "test" else rf"\label{{{_key(block.label)}}}"
    lines = [
        rf"\begin{{{block.kind}}}{title}{label}",
        _text(block.statement),
        rf"\end{{{block.kind}}}",
    ]
    if block.proof:
        parts = (
            rf"\emph{{{_breakable(h)}.}} " * bool(h) + _text(words) for h, words in block.proof
        )
        lines += [r"\begin{proof}", "\n\n".join(parts), r"\end{proof}"]
    if block.checked:
        lines.append(rf"\noindent{{\small {block.checked}}}")
    return "\n".join(lines) + "\n"


def _breakable(tex: str) -> str:
    """A number longer than a line may break every ten digits."""
    return re.sub(r"\d{30,}", lambda m: r"\allowbreak{}".join(re.findall(r"\d{1,10}", m[0])), tex)


def _formula(tex: str) -> str:
    # TeX never breaks a line inside braces, so a long index or modulus is set beside its symbol.
    tex = re.sub(r"\\pmod\{(\d{30,})\}", r"\\ (\\mathrm{mod}\\ \1)", tex)
    tex = re.sub(r"\^\{(\d{30,})\}", r"\\mathbin{\\hat{}}\1", tex)
    return _breakable(tex).replace(", ", r",\allowbreak " if len(tex) > _LINE else ", ")


def _text(words: str) -> str:
    result = ""
    for kind, piece in pieces(words):
        if kind == "prose":
            result += re.sub(
                r"(Lemma|Theorem) \d+", lambda m: rf"{m[1]}~\ref{{{_key(m[0])}}}", piece
            )
        elif kind == "inline":
            result += f"${_formula(piece)}$"
        elif len(plain(piece, True)) <= _LINE:
            result += f"\n\\[ {piece} \\]\n"
        else:
            result += f"\n\\begin{{center}}${_formula(piece)}$\\end{{center}}\n"
    return result.strip()
