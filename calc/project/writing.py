"""Lines of a project file, for the engineer to keep."""

import json


def assignment(key: str, value: object) -> str:
    """Returns the TOML line that gives this key this value."""
    return f"{key if key.isascii() and '.' not in key else _toml(key)} = {_toml(value)}"


def _toml(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
