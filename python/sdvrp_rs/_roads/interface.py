"""All that the service may use of this package. It is apart from `__init__`, so that other callers load less."""

from .extract import Extract
from .recent import keeping_recent_answers
from .router import ServerError
from .sources import Sources
from .streets import AREAS, KINDS, Background, Shape

__all__ = ["AREAS", "KINDS", "Background", "Extract", "ServerError", "Shape", "Sources", "keeping_recent_answers"]
