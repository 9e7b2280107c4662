"""Keeping passwords out of messages and logs."""

import re

_IN_URL = re.compile(r"(://[^\s:/@]*:)\S+(?=@)")
_AS_PARAMETER = re.compile(r"(password=)[^\s&]+", re.IGNORECASE)


def redact(text: str) -> str:
    """Mask every password that a URL in the text carries."""
    return _AS_PARAMETER.sub(r"\1***", _IN_URL.sub(r"\1***", text))
