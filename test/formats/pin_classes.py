"""Prints the classes.json of a release: the required fields, defaults and key of each class that job.py can use."""

import dataclasses
import json

from recloom_jobs import api
from recloom_jobs.store.keys import key_of


def pinned(declare):
    fields = [field for field in dataclasses.fields(declare) if field.init]
    required = [field.name for field in fields if field.default is field.default_factory is dataclasses.MISSING]
    optional = [field.name for field in fields if field.name not in required]
    plain = declare(**{name: name for name in required})
    return {
        "required": " ".join(required),
        "defaults": {name: getattr(plain, name) for name in optional},
        "key": key_of(declare(**{field.name: field.name for field in fields}), lambda _: None),
    }


classes = {name: each for name in sorted(api.__all__) if dataclasses.is_dataclass(each := getattr(api, name))}
print("{\n" + ",\n".join(f'  "{name}": {json.dumps(pinned(each))}' for name, each in classes.items()) + "\n}")
