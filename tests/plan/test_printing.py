import pytest

from gm.plan import ir
from gm.plan.builder import Builder
from gm.plan.ir import BOOL, INT, REAL, VERTICES, WORDS, Const, Type, Var
from gm.plan.primitives import fetch_add
from gm.plan.printing import expression_text, program_text

A, B, C = (Var(INT, name) for name in "abc")
WIDE = Type("int", 128)

ROUTINE = """\
function half(x) -> real:
  return (x as real) * 0.5
"""
FUNCTIONS = """\
function part(job: u64*, worker: u64*, captured: u64*, begin, end):
  pass

function run(job: u64*, worker: u64*):
  array kept: u64[2]
  let row: u32* = job[3] as u32*
  let sum = 0
  for i in 1 .. (job[4] + 1):
    if row[i] == 7: continue
    if half(i) < 2.0:
      sum = sum + row[i]
    else:
      (kept + 1)[0] = i
  while sum != 0:
    fetch_add(job, sum)
    break
  fork part(job, worker, kept) over 0 .. sum, parallel if sum <= 9
  return
"""


def every_statement():
    half = Builder("half", REAL, x=INT)
    half.returns(half.parameters[0].to(REAL) * 0.5)
    part = Builder("part", job=WORDS, worker=WORDS, captured=WORDS, begin=INT, end=INT)
    code = Builder("run", job=WORDS, worker=WORDS)
    job, worker = code.parameters
    kept, row = code.array("kept", WORDS, 2), code.let("row", job[3].to(VERTICES))
    total = code.variable("sum", 0)
    with code.loop("i", 1, job[4] + 1) as i:
        code.leave_if(row[i].equals(7), ir.Jump("continue"))
        with code.when(half.signature(i) < 2):
            code.assign(total, total + row[i])
        with code.otherwise():
            code.store(kept + 1, 0, i)
    with code.repeat_while(total.differs(0)):
        code.do(fetch_add(job, total))
        code.add(ir.Jump("break"))
    code.add(ir.Fork(part.signature, job, worker, kept, Const(INT, 0), total, total <= 9))
    code.add(ir.Return())
    return ir.Program((half.finish(),), (part.finish(), code.finish()))


def test_every_statement_is_printed_and_routines_only_on_request():
    assert program_text(every_statement()) == FUNCTIONS
    assert program_text(every_statement(), routines=True) == f"{ROUTINE}\n{FUNCTIONS}"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (A - (B - C), "a - (b - c)"),
        (A - B - C, "(a - b) - c"),
        ((A + B).to(WIDE), "(a + b) as u128"),
        (ir.minimum(A, B) + C, "((a < b) ? a : b) + c"),
        (A.to(WORDS)[B + C], "(a as u64*)[b + c]"),
        (Const(INT, 1), "1"),
        (Const(REAL, 1), "1.0"),
        (Const(BOOL, 1), "true"),
        (Const(WIDE, 1), "1_u128"),
        (ir.Cast(WIDE, Const(INT, 1)), "1 as u128"),
        (Const(INT, (1 << 64) - 1), "0xffffffffffffffff"),
    ],
)
def test_grouping_and_types_can_be_read_from_an_expression(value, text):
    assert expression_text(value) == text
