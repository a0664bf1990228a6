"""All that reaches into numba's private classes. It doubles the solver's speed, and `_jit.py` can do without it."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from llvmlite.binding import Linkage, parse_assembly, set_option
from llvmlite.ir import FunctionType
from numba.core import caching, compiler, compiler_machinery, lowering, typed_passes, types


class _VectorLower(lowering.Lower):
    """Machine code for the widest vectors that the processor has."""

    def pre_lower(self) -> None:
        super().pre_lower()
        set.add(self.function.attributes, '"prefer-vector-width"="512"')  # llvmlite's own `add` does not know it
        self.library._optimize_final_module = partial(_optimise, self.library)

    def lower_call(self, resty: Any, expr: Any) -> Any:
        """Numba's own max and min of two floats keep a loop scalar if it carries their result along."""
        called = getattr(self.typeof(expr.func.name), "typing_key", None)
        given = [self.typeof(argument.name) for argument in expr.args]
        if called not in (max, min) or not isinstance(resty, types.Float) or given != [resty, resty]:
            return super().lower_call(resty, expr)
        a, b = (self.loadvar(argument.name) for argument in expr.args)
        choose = self.module.declare_intrinsic(
            f"llvm.{called.__name__}num", [a.type], FunctionType(a.type, [a.type] * 2)
        )
        return self.builder.call(choose, [a, b])


def _optimise(library: Any) -> None:
    # One vector loop for each of ours. Unrolled copies, and narrower ones for the remainder, only take time to compile.
    _set_vectoriser(interleave=1, remainder=False)
    try:
        type(library)._optimize_final_module(library)
    finally:
        _set_vectoriser(interleave=0, remainder=True)  # LLVM's own choices, for the user's code
    # Bind it to the callees that were optimised with it. Otherwise the process that compiles it would run earlier
    # copies of them, which round differently from those on disk.
    for function in library._final_module.functions:
        if function.linkage == Linkage.linkonce_odr:
            function.linkage = Linkage.internal


def _set_vectoriser(interleave: int, remainder: bool) -> None:
    set_option("", f"-force-vector-interleave={interleave}")
    set_option("", f"-enable-epilogue-vectorization={str(remainder).lower()}")


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _VectorLowering(typed_passes.NativeLowering):
    _name = "wakecfd_vector_lowering"
    lowering_class = _VectorLower


class _VectorCompiler(compiler.Compiler):
    """Also tells LLVM that an array written to overlaps no other argument. Without it, wide stencils stay scalar."""

    def define_pipelines(self) -> Any:
        self.state.flags.noalias = True
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [(_VectorLowering if p is typed_passes.NativeLowering else p, n) for p, n in pipeline.passes]
        pipeline.finalize()
        return [pipeline]


class _MachineCodeOnly(caching.CompileResultCacheImpl):
    def reduce(self, compiled: Any) -> Any:
        """Numba keeps LLVM's code too, to inline it, and reading that is most of a kernel's loading. Names suffice."""
        (name, kind, (machine_code, _)), *rest = super().reduce(compiled)
        module = compiled.library._get_module_for_linking()
        symbols = [each.name for each in (*module.functions, *module.global_variables) if not each.is_declaration]
        names = parse_assembly("\n".join(f'@"{symbol}" = global i8 0' for symbol in symbols))
        return (name, kind, (machine_code, names.as_bitcode())), *rest


class _LabelledFiles(caching.IndexDataCacheFile):
    """Machine code that says what it was compiled from.

    Numba writes its index first, and reuses the names of files. So after a full disk, an interruption or two
    compilations at once, the index can name the code of an older source, or of other types.
    """

    _source_stamp: Any
    _version: str

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (self._label(key), data))

    def load(self, key: Any) -> Any:
        stored = super().load(key)
        return stored[1] if stored and stored[0] == self._label(key) else None

    def _label(self, key: Any) -> Any:
        return self._version, self._source_stamp, key


class _LeanCache(caching.FunctionCache):
    """Loads machine code without first starting numba's compiler, which would take a third of a tunnel case's time."""

    _impl_class: Any = _MachineCodeOnly

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = _source_stamp(Path(function.__code__.co_filename).parent)
        self._cache_file = _LabelledFiles(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # a damaged entry is compiled again
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs the next run its compilation, and this one nothing
            super().save_overload(sig, data)


@cache
def _source_stamp(folder: Path) -> list[tuple[float, int]]:
    states = (file.stat() for file in (Path(__file__), *sorted(folder.glob("*.py"))))
    return [(state.st_mtime, state.st_size) for state in states]


def flags(called_by_python: bool) -> dict[str, Any]:
    """For `numba.njit`. Such code cannot allocate."""
    wrappers = {"no_cpython_wrapper": not called_by_python, "no_cfunc_wrapper": True}
    return {"pipeline_class": _VectorCompiler, "_nrt": False, **wrappers}


def enable_caching(compiled: Any) -> None:
    compiled._cache = _LeanCache(compiled.py_func)
