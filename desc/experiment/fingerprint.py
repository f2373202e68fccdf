"""A digest of what models mean, which comments, layout and `expect` do not change."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Set
from dataclasses import MISSING, Field, fields, is_dataclass, replace
from typing import Any

from desc.model.model import Model, Parameter


def fingerprint(models: Iterable[Model]) -> str:
    digest = hashlib.sha256()
    for model in models:
        run = replace(model.run, replications=model.replications)
        meaning = replace(model, run=run, description="", expectations=(), caveats=(), warnings=())
        digest.update(json.dumps(meaning, default=_plain).encode())
    return digest.hexdigest()


def _plain(part: object) -> object:
    if isinstance(part, Parameter):
        return part.value
    if is_dataclass(part):
        # Without the defaults, a field that a later release adds leaves old digests valid.
        given = (f.name for f in fields(part) if getattr(part, f.name) != _default(f))
        return [type(part).__name__, {name: getattr(part, name) for name in sorted(given)}]
    if isinstance(part, Set):
        return sorted(part)
    return dict(part) if isinstance(part, Mapping) else str(part)


def _default(field: Field[Any]) -> object:
    return field.default if field.default_factory is MISSING else field.default_factory()
