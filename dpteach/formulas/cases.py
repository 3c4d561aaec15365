"""Cases and conditions as lecture notes print them, rewritten with "if", "else" and "and"."""

from itertools import accumulate

from dpteach.formulas.tokens import BEGIN, END, RELATIONS, ROW, Formula, Token

_OPENING, _CLOSING = (*"([{", BEGIN), (*")]}", END)
_FOR = ("for", "when")  # are names anywhere else


def outermost(tokens: list[Token]) -> list[int]:
    """The positions of the tokens that are in no bracket."""
    depths = accumulate((t.kind in _OPENING) - (t.kind in _CLOSING) for t in tokens)
    return [i for i, depth in enumerate(depths) if depth == 0]


def split(tokens: list[Token], *marks: str) -> list[list[Token]]:
    """At the marks that are in no bracket. Each later piece starts with its mark."""
    cuts = [i for i in outermost(tokens) if tokens[i].kind in marks]
    return [tokens[a:b] for a, b in zip([0, *cuts], [*cuts, len(tokens)], strict=True)]


def has(tokens: list[Token], *kinds: str) -> bool:
    return any(tokens[i].kind in kinds for i in outermost(tokens))


def _as(kind: str, token: Token) -> Token:
    return token._replace(kind=kind, value=None, spelling=kind)


def without_environments(formula: Formula, tokens: list[Token]) -> list[Token]:
    """Each LaTeX `cases` as a bracket, from the innermost."""
    while ends := [i for i, token in enumerate(tokens) if token.kind == END]:
        end = ends[0]
        begin = max((i for i in range(end) if tokens[i].kind == BEGIN), default=None)
        if begin is None:
            raise formula.mistake(tokens[end].position, "these cases were never begun")
        rows = split(tokens[begin + 1 : end], ROW)
        rows = [row for row in (rows[0], *(row[1:] for row in rows[1:])) if row]
        inside = [token for row in rows for token in _case(formula, row, is_last=row is rows[-1])]
        brackets = _as("(", tokens[begin]), _as(")", tokens[end])
        tokens = [*tokens[:begin], brackets[0], *inside, brackets[1], *tokens[end + 1 :]]
    for token in tokens:
        if token.kind == BEGIN:
            raise formula.mistake(token.position, "these cases are never ended")
        if token.kind == "&":
            raise formula.mistake(token.position, "join conditions with the word “and”")
    return tokens


def _case(formula: Formula, row: list[Token], is_last: bool) -> list[Token]:
    """ "value & test" as "value if test else"."""
    value, *others = split(row, "&")
    if len(others) != 1:
        raise formula.mistake(row[0].position, "each case needs a value, an “&” and a condition")
    mark, *test = others[0]
    value, test = _without_last_comma(value), _without_last_comma(test)
    if test and (test[0].kind == "if" or test[0].value in _FOR):
        test = test[1:]
    if is_last and [token.kind for token in test] in (["otherwise"], ["else"], []):
        return value
    return [*value, _as("if", mark), *test, *([] if is_last else [_as("else", mark)])]


def _without_last_comma(tokens: list[Token]) -> list[Token]:
    return tokens[:-1] if tokens and tokens[-1].kind in ",;" else tokens


def without_commas(tokens: list[Token]) -> list[Token]:
    """ "a, x > 0, x < 9" as "a if x > 0 and x < 9"; and "a if x > 0, b otherwise" with "else".

    Any other comma stays for the parser to refuse, and so does that of "0,5".
    """
    done, *pieces = split(tokens, ",", ";")
    is_open = has(done, "if") and not has(done, "else")  # a further condition may be joined to it
    for mark, *piece in pieces:
        is_decimal = done and piece and done[-1].kind == piece[0].kind == "number"
        if not piece or (is_decimal and not piece[0].spaced):
            done += [mark, *piece] if piece else []
        elif piece[0].kind in ("else", "otherwise"):
            done += [_as("else", mark), *piece[1:]]
        elif piece[-1].kind == "otherwise":
            done += [_as("else", mark), *piece[:-1]]
        elif piece[0].kind != "if" and has(piece, "if"):
            done += [_as("else", mark), *piece]
        elif has(piece, *RELATIONS):
            piece = piece[1:] if piece[0].kind in ("if", "and") or piece[0].value in _FOR else piece
            if not is_open and has(done, "else"):  # it is a condition on all the cases
                done = [_as("(", done[0]), *done, _as(")", mark)]
            if has(piece, "or"):
                piece = [_as("(", mark), *piece, _as(")", piece[-1])]
            if is_open and has(done, "or"):
                start = max(i for i in outermost(done) if done[i].kind == "if") + 1
                done = [*done[:start], _as("(", mark), *done[start:], _as(")", mark)]
            done += [_as("and" if is_open else "if", mark), *piece]
        else:
            done += [mark, *piece]
        words = [done[i].kind for i in outermost(done) if done[i].kind in ("if", "else")]
        is_open = words[-1:] == ["if"]
    return done
