"""Compiling with numba so that every processor gives the same bits.

A compiler may add up a sum in any order, or fuse a product with a sum, only if ``fastmath`` allows it. It then does
so differently for each processor. So no function here allows either, and long sums go through ``dot``, whose order is
fixed and still fills the vector registers.
"""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from filelock import FileLock
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import is_jitted, register_jitable

# These let a maximum vectorise, and change no finite result.
FINITE = {"nnan", "ninf", "nsz"}
_BITS_AT_ONCE = 2048
_LONGEST_WAIT = 30  # seconds, for another process that is compiling the same function
intrinsic: Any = numba.extending.intrinsic  # callers leave out the first argument, which its annotations do not know


def _files(function: Callable[..., Any], seen: set[Any]) -> set[str]:
    """Return the files of a function and of the compiled functions that it calls, at any depth."""
    seen.add(function)
    named: list[Any] = [function.__globals__.get(name) for name in function.__code__.co_names]
    called = [each for each in named if is_jitted(each)]
    deeper = [_files(each.py_func, seen) for each in called if each.py_func not in seen]
    return {__file__, inspect.getfile(function)}.union(*deeper)


class _Cache(FunctionCache):
    """numba's cache looks at a function's own file alone, and so misses an edit to a helper in another."""

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        sources = b"".join(sorted(Path(file).read_bytes() for file in _files(self._py_func, set())))
        return super()._index_key(sig, codegen), hashlib.sha256(sources).hexdigest()


def _in_turns(compile_for: Callable[[Any], Any], lock: Path) -> Callable[[Any], Any]:
    """Let one process compile while the others wait to read its result. Without the lock, each compiles its own."""

    def compile_once(signature: Any) -> Any:
        with global_compiler_lock, ExitStack() as held:
            with suppress(OSError, NotImplementedError):  # a timeout, or a file system without locks
                held.enter_context(FileLock(lock, _LONGEST_WAIT))  # made here: a fork cannot inherit one
            return compile_for(signature)

    return compile_once


def _for_any_value(template_for: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """Keep numba from compiling a helper anew for each constant that it is called with."""
    return lambda arguments, named: template_for([types.unliteral(each) for each in arguments], named)


def compiled(allocates: bool = True, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Compile as ``numba.njit`` does, and keep the result on disk if there is anywhere to write.

    A division by zero gives infinity, as in NumPy: a check for it would keep loops from vectorising. A function that
    neither ``allocates`` nor returns an array can say so, and is spared the counting of references.
    """
    options |= {"nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy", "_nrt": allocates}

    def decorate(function: Callable[..., Any]) -> Any:
        dispatcher: Any = numba.njit(**options)(function)
        if dispatcher is not function:  # NUMBA_DISABLE_JIT leaves the function as it is
            dispatcher.get_call_template = _for_any_value(dispatcher.get_call_template)
            with suppress(RuntimeError):  # no folder is writable
                dispatcher._cache = _Cache(function)
                lock = Path(dispatcher._cache.cache_path) / f"{function.__module__}.{function.__name__}.lock"
                dispatcher.compile = _in_turns(dispatcher.compile, lock)
        return dispatcher

    return decorate


def _sum_of_products(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit a loop that keeps one running sum a lane, adds the lanes up by halves, and then adds the remainder."""
    arrays = [
        context.make_array(kind)(context, builder, value) for kind, value in zip(signature.args, arguments, strict=True)
    ]
    number, count = context.get_value_type(signature.return_type), arrays[0].nitems
    lanes = _BITS_AT_ONCE // signature.return_type.bitwidth

    def accumulate(kind: Any, initial: Any, start: Any, stop: Any, step: int) -> Any:
        total = cgutils.alloca_once_value(builder, initial)
        with cgutils.for_range_slice(builder, start, stop, count.type(step)) as (index, _):
            places = [builder.bitcast(builder.gep(each.data, [index]), kind.as_pointer()) for each in arrays]
            product, *factors = (builder.load(place, align=1, typ=kind) for place in places)
            for factor in factors:
                product = builder.fmul(product, factor)
            builder.store(builder.fadd(builder.load(total), product), total)
        return builder.load(total)

    sums, done = ir.Constant(ir.VectorType(number, lanes), None), count.type(0)
    for width in (lanes >> level for level in range(lanes.bit_length() - 1)):
        if width in (lanes, lanes // 8):  # a wide loop, and a narrow one for most of what that leaves
            whole = builder.and_(count, count.type(-width))
            sums, done = accumulate(sums.type, sums, done, whole, width), whole
        halves = [list(range(at, at + width // 2)) for at in (0, width // 2)]
        masks = [ir.Constant(ir.VectorType(ir.IntType(32), width // 2), half) for half in halves]
        sums = builder.fadd(*(builder.shuffle_vector(sums, sums, mask) for mask in masks))
    return accumulate(number, builder.extract_element(sums, ir.IntType(32)(0)), done, count, 1)


def _typed(*arrays: Any) -> Any:
    alike = all(
        isinstance(each, types.Array) and (each.ndim, each.layout, each.dtype) == (1, "C", arrays[0].dtype)
        for each in arrays
    )
    return (arrays[0].dtype(*arrays), _sum_of_products) if alike else None


@intrinsic
def dot(_context: Any, first: Any, second: Any) -> Any:
    """In compiled code: the sum of products of two contiguous vectors of one length and type."""
    return _typed(first, second)


@intrinsic
def weighted_dot(_context: Any, first: Any, second: Any, weights: Any) -> Any:
    """The same for three vectors."""
    return _typed(first, second, weights)


@intrinsic
def lowest_bit(_context: Any, bits: Any) -> Any:
    """In compiled code: the place of the lowest bit that is set in an integer other than zero."""
    return bits(bits), lambda _context, builder, _signature, given: builder.cttz(given[0], cgutils.true_bit)


@intrinsic
def tally_bits(_context: Any, counts: Any, word: Any, bits: Any) -> Any:
    """In compiled code: add 64 bits to the ``word``-th 64 of contiguous int32 ``counts``, and return their sum."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes, data = ir.VectorType(ir.IntType(32), 64), context.make_array(counts)(context, builder, arguments[0]).data
        first = builder.gep(data, [builder.mul(arguments[1], arguments[1].type(64))])
        place = builder.bitcast(first, lanes.as_pointer())
        ones = builder.zext(builder.bitcast(arguments[2], ir.VectorType(ir.IntType(1), 64)), lanes)
        builder.store(builder.add(builder.load(place, align=1, typ=lanes), ones), place, align=1)
        return builder.ctpop(arguments[2])

    return (types.int64(counts, types.int64, types.int64), emit) if counts == types.int32[::1] else None


@register_jitable
def aligned(size: int) -> np.ndarray:
    """Return an empty vector that starts on a cache line, so that no vector instruction reads from two."""
    spare = np.empty(size + 7)
    start = -np.int64(spare.ctypes.data) // 8 % 8
    return spare[start : start + size]


@compiled()
def place_bits(n: int) -> int:
    """Return a mask of enough low bits to hold a place among ``n``."""
    bits = 1
    while bits < n:
        bits = 2 * bits + 1
    return bits


def awaits_compiling(dispatcher: Any) -> bool:
    """Say whether a function has a folder to be kept in, and has never been kept there."""
    folder = getattr(getattr(dispatcher, "_cache", None), "cache_path", None)
    return folder is not None and not any(Path(folder).glob(f"*.{dispatcher.__name__}-*.nbi"))
