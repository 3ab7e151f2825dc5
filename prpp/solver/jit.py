"""Compiling the solvers' loops. All use of numba's internals is in this file.

A `compiled` function may be called from Python and from other compiled functions. It must not
allocate, so its work arrays come as arguments, and it takes no default arguments.

Numba by itself optimises and assembles each function together with all that it calls, and so does
the same work again at every level of calls. Here only a function that Python calls becomes machine
code. That code releases the interpreter's lock, and is kept on disk.
"""

import ast
import hashlib
import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import caching, codegen, compiler, registry, types
from numba.core.typing.templates import AbstractTemplate
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a function when it is first used."""
    return cast(Function, _Compiled(function, always_inline=False))


def inline(function: Function) -> Function:
    """The same, for a function so small that a call would cost more than its work."""
    return cast(Function, _Compiled(function, always_inline=True))


@intrinsic
def _count_bits(context: Any, mask: Any) -> Any:
    return mask(mask), lambda context, builder, signature, values: builder.ctpop(values[0])


# For compiled code only: how many bits of an integer are set.
count_bits = cast(Callable[[int], int], _count_bits)


class _Compiled:
    def __init__(self, function: Callable[..., Any], always_inline: bool) -> None:
        update_wrapper(self, function)
        self._function, self._always_inline = function, always_inline
        self._signatures: dict[tuple[Any, ...], Any] = {}

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.dispatcher(*arguments, **keywords)

    @cached_property
    def dispatcher(self) -> Any:
        """The function as Python calls it."""
        options: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
        dispatcher = njit(nogil=True, pipeline_class=_EntryPipeline, **options)(self._function)
        # Numba notices edits to the function's own file only. The name makes it notice the others.
        self._function.__qualname__ += f"_{fingerprint(self._function.__module__)}"
        with suppress(RuntimeError):  # no folder is writable
            dispatcher._cache = _ForgivingCache(self._function)
        return dispatcher

    @cached_property
    def _numba_type_(self) -> Any:
        """The function as compiled code calls it."""
        members = {"key": self._function, "generic": staticmethod(self._signature)}
        return types.Function(type(self._function.__name__, (AbstractTemplate,), members))

    def _signature(self, arguments: Any, keywords: Any) -> Any:
        """Translate the function once, and not again for each width of integer or constant."""
        declared = inspect.signature(self._function)
        wide = tuple(
            types.int64 if isinstance(given, types.Integer) else types.unliteral(given)
            for given in declared.bind(*arguments, **keywords).args
        )
        if wide not in self._signatures:
            self._signatures[wide] = self._translate(wide).replace(pysig=declared)
        return self._signatures[wide]

    def _translate(self, arguments: tuple[Any, ...]) -> Any:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", self._always_inline
        typing, target = registry.cpu_target.typing_context, registry.cpu_target.target_context
        library = _CalleeLibrary(target.codegen(), self._function.__name__)
        result = compiler.compile_extra(
            typing, target, self._function, arguments, None, flags, {}, library=library
        )
        target.insert_user_function(self._function, result.fndesc, [library])
        return result.signature


class _CalleeLibrary(codegen.JITCodeLibrary):
    """Code that is only ever linked into its callers."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _EntryLibrary(codegen.JITCodeLibrary):
    """Code that Python calls, optimised in one pass with all its callees."""

    def _optimize_final_module(self) -> None:
        # A private function loses the arguments that it does not use, such as most of a record.
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        passes, builder = self._codegen._module_pass_manager(opt=2, loop_vectorize=False)
        passes.run(self._final_module, builder)


class _EntryPipeline(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _EntryLibrary(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _ForgivingCache(caching.FunctionCache):
    """A damaged or unwritable cache only costs time."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # saving reads the index, which may still be damaged
            super().save_overload(sig, data)


def fingerprint(module: str) -> str:
    """A short name for the text of a module and of all solver modules that it imports."""
    found, waiting = set(), [module]
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += _source(name)[1]
    return hashlib.sha256(b"".join(_source(name)[0] for name in sorted(found))).hexdigest()[:8]


@cache
def _source(module: str) -> tuple[bytes, list[str]]:
    """A module's text and its imports from the solvers. A name that is no module has neither."""
    file = getattr(sys.modules.get(module), "__file__", None)
    text = Path(file).read_bytes() if file else b""
    imports = []
    for line in ast.parse(text).body:
        if isinstance(line, ast.ImportFrom) and (line.module or "").startswith(__package__):
            imports += [f"{line.module}", *(f"{line.module}.{name.name}" for name in line.names)]
    return text, imports
