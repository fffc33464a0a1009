"""A whole backend: it prints the loop IR as C++, has g++ compile it, and runs it on threads.

It writes no kernel. Since it says `supplies = ()`, gm sends each kernel as an ordinary function,
which leaves the IR's nodes and eight primitives to translate.
"""

import ctypes
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from functools import cache, lru_cache, partial
from pathlib import Path
from textwrap import indent

import gm
from gm.plan import ir
from gm.plan.layout import Job, Worker

PRELUDE = """
using u8 = unsigned char;
using u32 = unsigned int;
using u64 = unsigned long long;
using real = double;

// An integer of N words, the lowest first. The IR only adds and multiplies these.
template <int N> struct Wide {
  u64 words[N];
  Wide(u64 low) : words{low} {}
  explicit operator u64() const { return words[0]; }
  void add_at(int i, unsigned __int128 carry) {
    for (; i < N; ++i, carry >>= 64) words[i] = carry += words[i];
  }
  friend Wide operator+(Wide a, Wide b) {
    for (int i = 0; i < N; ++i) a.add_at(i, b.words[i]);
    return a;
  }
  friend Wide operator*(Wide a, Wide b) {
    Wide product(0);
    for (int i = 0; i < N; ++i)
      for (int j = 0; i + j < N; ++j)
        product.add_at(i + j, (unsigned __int128)a.words[i] * b.words[j]);
    return product;
  }
};

// The primitives of gm.plan.primitives.
inline u64 trailing_zeros(u64 word) { return __builtin_ctzll(word); }
inline void clear_words(u64* words, u64 count) { __builtin_memset(words, 0, 8 * count); }
inline void prefetch(u32* address) { __builtin_prefetch(address); }
inline u64 load_acquire(u64* word) { return __atomic_load_n(word, __ATOMIC_ACQUIRE); }
inline void store_release(u64* word, u64 value) { __atomic_store_n(word, value, __ATOMIC_RELEASE); }
inline u64 fetch_add(u64* word, u64 value) { return __sync_fetch_and_add(word, value); }
inline bool compare_exchange(u64* word, u64 expected, u64 value) {
  return __sync_bool_compare_and_swap(word, expected, value);
}
inline void call_back(u64 address, u64* worker) { ((void (*)(u64*))address)(worker); }
"""

# Programs read the same words as integers, reals and vertices.
GXX = ["g++", "-std=c++17", "-fPIC", "-fno-strict-aliasing", "-fno-exceptions", "-pipe"]


class PlainCppBackend:
    """The protocol, `gm.backends.Backend`."""

    nests = False  # a Fork is a plain call, so gm cuts heavy roots into parts
    supplies = ()  # the kernels that it has code of its own for

    def source(self, program, kernels):
        return program_source(program)

    def compile(self, program, kernels, quick):
        if kernels.name != kernels.base:  # a registered set, with a user's C++ or LLVM IR
            raise gm.BackendError(
                f"the plain_cpp backend cannot run the kernels {kernels.name!r}, since it takes no "
                "user's code; use a built-in backend"
            )
        return partial(run_on_threads, load(program_source(program), program.routines, quick))


# Translating. Programs are valid by gm/plan/verifier.py, so nothing is checked here.


def type_name(type_):
    name = type_.kind
    if type_.kind == "int":
        name = f"u{type_.bits}" if type_.bits <= 64 else f"Wide<{type_.bits // 64}>"
    return name + "*" * type_.pointer


def expression(value):
    match value:
        case ir.Const(type_, number):
            literal = repr(float(number)) if type_.kind == "real" else f"{int(number)}ull"
            return f"{type_name(type_)}({literal})"
        case ir.Var(_, name):
            return name
        case ir.Binary(_, op, left, right):
            return f"({expression(left)} {op} {expression(right)})"
        case ir.Load(type_, array, index):  # a narrow element widens
            return f"{type_name(type_)}({expression(array)}[{expression(index)}])"
        case ir.Cast(type_, inner):
            return f"(({type_name(type_)}){expression(inner)})"
        case ir.Select(_, condition, then, otherwise):
            return f"({expression(condition)} ? {expression(then)} : {expression(otherwise)})"
        case ir.Call(_, callee, arguments):
            return call(callee, arguments)
    raise gm.BackendError(f"the plain_cpp backend does not know {type(value).__name__}")


def call(callee, arguments):
    return f"{callee.name}({', '.join(map(expression, arguments))})"


def statement(node):
    match node:
        case ir.Let(var, value):
            return f"{type_name(var.type)} {var.name} = {expression(value)};"
        case ir.Array(var, length):
            return f"{type_name(var.type).removesuffix('*')} {var.name}[{length}];"
        case ir.Assign(var, value):
            return f"{var.name} = {expression(value)};"
        case ir.Store(array, index, value):
            return f"{expression(array)}[{expression(index)}] = {expression(value)};"
        case ir.Do(value):
            return f"{expression(value)};"
        case ir.If(condition, body, otherwise):
            rest = f" else {block(otherwise)}" if otherwise else ""
            return f"if ({expression(condition)}) {block(body)}{rest}"
        case ir.For(ir.Var(_, i), begin, end, body):
            head = f"u64 {i} = {expression(begin)}; {i} < {expression(end)}; ++{i}"
            return f"for ({head}) {block(body)}"
        case ir.While(condition, body):
            return f"while ({expression(condition)}) {block(body)}"
        case ir.Jump(to):
            return f"{to};"
        case ir.Return(value):
            return "return;" if value is None else f"return {expression(value)};"
        case ir.Fork(body, job, worker, captured, begin, end):
            return f"{call(body, (job, worker, captured, begin, end))};"
    raise gm.BackendError(f"the plain_cpp backend does not know {type(node).__name__}")


def block(statements):
    return "{\n" + "".join(indent(statement(node), "  ") + "\n" for node in statements) + "}"


def heading(signature):
    parameters = ", ".join(f"{type_name(type_)} {name}" for name, type_ in signature.parameters)
    return f"{type_name(signature.returns)} {signature.name}({parameters})"


def definitions(functions):
    return "".join(f"\n{heading(f.signature)} {block(f.body)}\n" for f in functions)


@lru_cache(maxsize=256)
def program_source(program):
    """The routines are only declared, as they are compiled apart. The entry is always `run`."""
    declared = "".join(f"{heading(routine.signature)};\n" for routine in program.routines)
    entry = f'extern "C" {heading(program.functions[-1].signature)};\n'
    return declared + entry + definitions(program.functions)


# Compiling. gm asks for the same program again and again, so a backend keeps what it has built.


def gxx(source, output, *options):
    command = [*GXX, *options, "-x", "c++", "-", "-o", output]
    try:
        done = subprocess.run(command, input=PRELUDE + source, capture_output=True, text=True)
    except OSError as error:
        raise gm.BackendError(f"the plain_cpp backend cannot start g++: {error}") from error
    if done.returncode:
        raise gm.BackendError(f"g++ refused a program:\n{done.stderr}")


@cache
def object_code(routines):
    """Programs share their routines, the kernels among them, so these are optimised just once."""
    with tempfile.TemporaryDirectory() as folder:
        gxx(definitions(routines), output := Path(folder, "routines.o"), "-c", "-O2")
        return output.read_bytes()


@cache
def load(source, routines, quick):
    """Each build has a folder of its own, so several threads may compile at once."""
    with tempfile.TemporaryDirectory() as folder:
        library, objects = Path(folder, "program.so"), Path(folder, "routines.o")
        objects.write_bytes(object_code(routines))
        gxx(source, library, "-shared", "-nostdlib", "-O0" if quick else "-O2", objects)
        entry = ctypes.CDLL(library).run
    entry.argtypes, entry.restype = (ctypes.c_void_p, ctypes.c_void_p), None
    return entry


# Running. The program shares out the work by itself; a backend only provides the threads.


def word(array, index):
    return ctypes.c_uint64.from_address(array + 8 * index)


def run_on_threads(entry, job, threads):
    def work(index):
        worker = word(job, Job.WORKERS).value + 8 * index * word(job, Job.WORKER_WORDS).value
        began = time.perf_counter_ns()
        entry(job, worker)  # ctypes releases the GIL
        word(worker, Worker.NANOSECONDS).value += time.perf_counter_ns() - began

    others = []
    with suppress(RuntimeError):  # if the system refuses a thread, fewer do the work
        for index in range(1, threads):
            (thread := threading.Thread(target=work, args=(index,))).start()
            others.append(thread)
    work(0)
    for thread in others:
        thread.join()


gm.backends.register("plain_cpp", PlainCppBackend)

if __name__ == "__main__":
    print(gm.match(gm.datasets.karate(), "triangle").using(backend="plain_cpp").count())
