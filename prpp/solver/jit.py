"""Compiling the solvers' loops. All use of numba's internals is in this file.

A `compiled` function may be called from Python and from other compiled functions. It must not
allocate, so its work arrays come as arguments, and it takes no default arguments. A named tuple
that holds arrays is passed by its address: read its fields by name, and do not unpack it.

Numba by itself optimises and assembles each function together with all that it calls, and so does
the same work again at every level of calls. Here only a function that Python calls becomes machine
code. That code releases the interpreter's lock, and is kept on disk.
"""

import ast
import gc
import hashlib
import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property, update_wrapper
from graphlib import TopologicalSorter
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import extending, njit
from numba.core import caching, cgutils, codegen, compiler, registry, types
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a function when it is first used."""
    return cast(Function, _Compiled(function, always_inline=False))


def inline(function: Function) -> Function:
    """The same, for a function so small that a call would cost more than its work."""
    return cast(Function, _Compiled(function, always_inline=True))


_compiled_packages = [""]  # the last one counts; a function outside it runs as plain Python
_miss_watchers: list[Callable[[str], None]] = []


@contextmanager
def compiling_only(package: str) -> Iterator[None]:
    """Run other packages' functions as plain Python, which will do for a tiny problem."""
    _compiled_packages.append(package)
    try:
        with np.errstate(over="ignore"):  # The random numbers overflow on purpose.
            yield
    finally:
        _compiled_packages.pop()


@contextmanager
def watching_misses(watcher: Callable[[str], None]) -> Iterator[None]:
    """Give a watcher the module of each function that is not on disk, and then look once more."""
    _miss_watchers.append(watcher)
    try:
        yield
    finally:
        _miss_watchers.remove(watcher)


@extending.intrinsic
def _count_bits(context: Any, mask: Any) -> Any:
    return mask(mask), lambda context, builder, signature, values: builder.ctpop(values[0])


# For compiled code only: how many bits of an integer are set.
count_bits = cast(Callable[[int], int], _count_bits)


class _Compiled:
    """A function with two faces: one for Python, and one for compiled code."""

    def __init__(self, function: Callable[..., Any], always_inline: bool) -> None:
        update_wrapper(self, function)
        self._function, self._always_inline = function, always_inline
        self._declared = inspect.signature(function)
        self._signatures: dict[tuple[Any, ...], Any] = {}

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if keywords:
            arguments = self._declared.bind(*arguments, **keywords).args
        if not self._function.__module__.startswith(_compiled_packages[-1]):
            return self._function(*arguments)
        return self.dispatcher(*arguments)

    @cached_property
    def dispatcher(self) -> Any:
        """The function as Python calls it: a copy of `_entry` that is filed as this function."""
        function, code = self._function, self._function.__code__
        code = _entry.__code__.replace(co_filename=code.co_filename)
        entry = FunctionType(code, {"_callee": self, "__name__": function.__module__})
        # Numba notices edits to the function's own file only. The name makes it notice the others.
        entry.__qualname__ = f"{function.__name__}_{fingerprint(function.__module__)}"
        options: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True}
        dispatcher = njit(nogil=True, pipeline_class=_EntryPipeline, **options)(entry)
        with suppress(RuntimeError):  # no folder is writable
            dispatcher._cache = _ForgivingCache(entry)
        return dispatcher

    @cached_property
    def _numba_type_(self) -> Any:
        """The function as compiled code calls it."""
        members = {"key": self._function, "generic": staticmethod(self._signature)}
        return types.Function(type(self._function.__name__, (AbstractTemplate,), members))

    def _signature(self, arguments: Any, keywords: Any) -> Any:
        """Translate the function once, and not again for each width of integer or constant."""
        wide = tuple(
            types.int64 if isinstance(given, types.Integer) else _passed(types.unliteral(given))
            for given in self._declared.bind(*arguments, **keywords).args
        )
        if wide not in self._signatures:
            self._signatures[wide] = self._translate(wide).replace(pysig=self._declared)
        return self._signatures[wide]

    def _translate(self, arguments: tuple[Any, ...]) -> Any:
        flags: Any = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", self._always_inline
        typing, target = registry.cpu_target.typing_context, registry.cpu_target.target_context
        library = _CalleeLibrary(target.codegen(), self._function.__name__)
        result = compiler.compile_extra(
            typing, target, self._function, arguments, None, flags, {}, library=library
        )
        target.insert_user_function(self._function, result.fndesc, [library])
        return result.signature


_callee: Any  # each copy of `_entry` has its own


def _entry(*arguments: Any) -> Any:
    """Passes Python's arguments on, so that a function is translated once for all callers."""
    return _callee(*arguments)  # noqa: F821


class _Reference(types.Type):
    """The address of a named tuple, whose fields lie one after another in words of 8 bytes."""

    def __init__(self, record: Any) -> None:
        self.fields = dict(zip(record.fields, map(_passed, record.types), strict=True))
        self.first_word, self.words = {}, 0
        target = registry.cpu_target.target_context
        for name, field in self.fields.items():
            self.first_word[name] = self.words
            if isinstance(field, _Reference):
                self.words += field.words
            else:
                self.words += -(-target.get_abi_sizeof(target.get_value_type(field)) // 8)
        digest = hashlib.sha256(repr((record, self.fields)).encode()).hexdigest()[:8]
        super().__init__(f"{record.instance_class.__name__}_{digest}")

    def address(self, context: Any, builder: Any, record: Any, name: str) -> Any:
        """Where a field lies."""
        field = self.fields[name]
        value = context.get_value_type(field)
        word = builder.gep(record, [ir.IntType(32)(i) for i in (0, 0, self.first_word[name])], True)
        return builder.bitcast(word, value if isinstance(field, _Reference) else value.as_pointer())

    def store(self, context: Any, builder: Any, record: Any, value: Any) -> None:
        """Lay a named tuple out at an address."""
        for index, (name, field) in enumerate(self.fields.items()):
            address = self.address(context, builder, record, name)
            if isinstance(field, _Reference):
                field.store(context, builder, address, builder.extract_value(value, index))
            else:
                builder.store(builder.extract_value(value, index), address)


@cache
def _passed(given: Any) -> Any:
    """The type as which an argument is passed: a named tuple that holds arrays goes by address."""
    if isinstance(given, types.BaseNamedTuple) and any(
        isinstance(_passed(field), types.Array | _Reference) for field in cast(Any, given).types
    ):
        return _Reference(given)
    return given


@extending.register_model(_Reference)
class _ReferenceModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        words = ir.LiteralStructType([ir.ArrayType(ir.IntType(64), reference.words)])
        super().__init__(manager, reference, words.as_pointer())


@extending.infer_getattr
class _ReferenceFields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        return reference.fields.get(name)


@extending.lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, record: Any, name: str) -> Any:
    address = reference.address(context, builder, record, name)
    return address if isinstance(reference.fields[name], _Reference) else builder.load(address)


@extending.lower_cast(types.BaseNamedTuple, _Reference)
def _put_on_stack(context: Any, builder: Any, _: Any, reference: _Reference, value: Any) -> Any:
    record = cgutils.alloca_once(builder, context.get_value_type(reference).pointee)
    reference.store(context, builder, record, value)
    return record


class _CalleeLibrary(codegen.JITCodeLibrary):
    """Code that is only ever linked into its callers."""

    def add_ir_module(self, module: Any) -> None:
        # Nothing writes to a named tuple, so a loop need not read its fields again and again.
        for function in module.functions:
            for argument in function.args[2:]:  # the first two take the result and any exception
                target = getattr(argument.type, "pointee", None)
                if isinstance(words := getattr(target, "elements", [None])[0], ir.ArrayType):
                    argument.add_attribute("noalias")
                    argument.attributes.dereferenceable = 8 * words.count
                    argument.attributes.align = 8
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True


class _EntryLibrary(_CalleeLibrary):
    """Code that Python calls, optimised in one pass with all its callees."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        passes, builder = self._codegen._module_pass_manager(opt=2, loop_vectorize=False)
        passes.run(self._final_module, builder)

    def finalize(self) -> None:
        # The linker takes only what is already asked for, so callers must come before callees.
        calls, waiting = {}, [self]
        while waiting:
            library = waiting.pop()
            if library not in calls:
                unlinked = isinstance(library, _CalleeLibrary)
                calls[library] = library._linking_libraries if unlinked else []
                waiting += calls[library]
        self._linking_libraries = list(TopologicalSorter(calls).static_order())[-2::-1]
        codegen.JITCodeLibrary.finalize(self)


class _EntryPipeline(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _EntryLibrary(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        # The compiler makes millions of objects, and looking for cycles takes a tenth of its time.
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()


class _ForgivingCache(caching.FunctionCache):
    """A damaged or unwritable cache only costs time."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if (found := self._load(sig, target_context)) is not None:
            return found
        for watcher in _miss_watchers:
            watcher(self._py_func.__module__)
        return self._load(sig, target_context)

    def _load(self, sig: Any, target_context: Any) -> Any:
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
