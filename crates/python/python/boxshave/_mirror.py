"""Copies a function and all that it reaches, with stand-ins for the libraries that would need floats.

The originals are only read, so no other thread can see that a function is being traced.
"""

import builtins
from abc import ABC, ABCMeta
from collections.abc import Callable
from functools import cached_property, partial
from types import (
    CellType,
    FunctionType,
    GetSetDescriptorType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any, Generic

import numpy as np

from ._arrays import elementwise
from ._expression import as_vector
from ._stand_ins import NUMERICAL, Float, is_library, stand_in

# An array of floats up to this size may be one that the function stores into. A larger one is taken for data.
LARGEST_BUFFER = 10_000
# What a copy of a class leaves out. The last two would act on the world outside.
NOT_COPIED = ("__slots__", "__abstractmethods__", "_abc_impl", "__init_subclass__", "__del__")


class Mirror:
    """Makes each copy once, so that what was shared still is."""

    def __init__(self) -> None:
        # By identity. Each original is kept, so that its identity is.
        self._copies: dict[int, tuple[Any, Any]] = {}
        self._namespaces: dict[int, _Globals] = {}
        self._builtins = vars(builtins) | {
            "float": Float,
            "__import__": lambda *args, **options: self.of(builtins.__import__(*args, **options)),
        }

    def of(self, value: Any) -> Any:
        """The copy, or the value itself if it needs none."""
        if type(value) in (float, int, str):
            return value
        if id(value) not in self._copies:
            self._remember(value, self._copy(value))
        return self._copies[id(value)][1]

    def _remember(self, value: Any, copy: Any) -> Any:
        """A copy that may lead back to itself is remembered before it is filled."""
        return self._copies.setdefault(id(value), (value, copy))[1]

    def _copy(self, value: Any) -> Any:
        if (replacement := stand_in(value, self.of)) is not None:
            return replacement
        match value:
            case ModuleType():
                is_plain = is_library(value.__name__) and value.__name__.partition(".")[0] not in NUMERICAL
                return value if is_plain else _Module(value, self.of)
            case FunctionType():
                return value if is_library(value.__globals__.get("__name__")) else self._function(value)
            case MethodType():
                return MethodType(self.of(value.__func__), self.of(value.__self__))
            case partial():
                return partial(self.of(value.func), *self.of(value.args), **self.of(value.keywords))
            case staticmethod() | classmethod():
                return type(value)(self.of(value.__func__))
            case property():
                return property(*self.of((value.fget, value.fset, value.fdel)))
            case cached_property():
                return cached_property(self.of(value.func))
            case np.vectorize():
                return partial(elementwise, self.of(value.pyfunc))
            case type():
                return self._class(value) if _is_plain_class(value) else value
            case CellType():
                return self._cell(value)
        if hasattr(type(value), "cache_info"):
            return self.of(value.__wrapped__)
        return self._data(value)

    def _data(self, value: Any) -> Any:
        kind = type(value)
        if kind is np.ndarray:
            is_buffer = value.dtype == float and value.ndim and value.size <= LARGEST_BUFFER
            return as_vector(value) if is_buffer else value
        if kind is tuple:
            return tuple(map(self.of, value))
        if kind is list:
            entries = self._remember(value, [])
            entries.extend(map(self.of, value))
            return entries
        if kind is dict:
            items = self._remember(value, {})
            items.update((self.of(key), self.of(entry)) for key, entry in list(value.items()))
            return items
        return self._instance(value) if kind is SimpleNamespace or _is_plain_class(kind) else value

    def _function(self, function: FunctionType) -> FunctionType:
        original = function.__globals__
        if id(original) not in self._namespaces:
            self._namespaces[id(original)] = _Globals(original, self._builtins, self.of)
        closure = self.of(function.__closure__)
        made = FunctionType(
            function.__code__, self._namespaces[id(original)], function.__name__, None, closure
        )
        copy: FunctionType = self._remember(function, made)
        copy.__defaults__, copy.__kwdefaults__ = self.of((function.__defaults__, function.__kwdefaults__))
        vars(copy).update(self.of(vars(function)))
        return copy

    def _cell(self, cell: CellType) -> CellType:
        copy: CellType = self._remember(cell, CellType())
        try:
            contents = cell.cell_contents
        except ValueError:
            return copy
        copy.cell_contents = self.of(contents)
        return copy

    def _class(self, kind: type) -> type:
        bases = tuple(self.of(base) for base in kind.__bases__ if base is not Generic)
        made = type(kind)(kind.__name__, bases, {"__module__": kind.__module__})
        copy: type = self._remember(kind, made)
        for name, member in list(vars(kind).items()):
            if name not in NOT_COPIED and not isinstance(member, MemberDescriptorType | GetSetDescriptorType):
                setattr(copy, name, member := self.of(member))
                if isinstance(member, cached_property):
                    member.__set_name__(copy, name)
        return copy

    def _instance(self, value: Any) -> Any:
        kind = self.of(type(value))
        if isinstance(value, tuple):
            made = tuple.__new__(kind, map(self.of, value))
        else:
            made = SimpleNamespace() if kind is SimpleNamespace else object.__new__(kind)
        copy = self._remember(value, made)
        # This gives the attributes, or with slots a pair of those in the dictionary and those in the slots.
        state: Any = object.__getstate__(value)
        for attributes in state if isinstance(state, tuple) else (state,):
            vars(copy).update(self.of(attributes or {}))
        return copy


def _is_plain_class(kind: type) -> bool:
    """Whether it is the user's own, and its instances are nothing but their attributes."""
    ancestors = [it for it in kind.__mro__ if it not in (object, tuple, ABC, Generic)]
    return (
        type(kind) in (type, ABCMeta)
        and bool(ancestors)
        and all(not is_library(it.__module__) and _is_written_in_python(it) for it in ancestors)
    )


def _is_written_in_python(kind: type) -> bool:
    is_on_heap, is_immutable = kind.__flags__ & 1 << 9, kind.__flags__ & 1 << 8
    has_native_constructor = isinstance(vars(kind).get("__new__"), type(len))
    return bool(is_on_heap) and not is_immutable and not has_native_constructor


class _Globals(dict[str, Any]):
    """The globals of copied functions. A module may hold much else, so each is copied when it is first read."""

    def __init__(
        self, original: dict[str, Any], own_builtins: dict[str, Any], copy: Callable[[Any], Any]
    ) -> None:
        # Python reads these directly, and not through `__missing__`.
        direct: dict[str, Any] = {
            name: original[name] for name in ("__name__", "__package__", "__spec__") if name in original
        }
        super().__init__(direct, __builtins__=own_builtins)
        self._original, self._copy = original, copy

    def __missing__(self, name: str) -> Any:
        return self.setdefault(name, self._copy(self._original[name]))


class _Module:
    """A module, each of whose attributes is copied when it is read."""

    def __init__(self, module: ModuleType, copy: Callable[[Any], Any]) -> None:
        self.__module, self.__copy = module, copy

    def __getattr__(self, name: str) -> Any:
        return self.__copy(getattr(self.__module, name))
