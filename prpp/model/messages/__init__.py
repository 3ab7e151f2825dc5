"""Notes and reasons as codes with values, so that they can be stored, tested and translated.

Each topic declares its templates in a module of this package.
"""

from prpp.model.messages.message import (
    FREE_TEXT,
    Message,
    Template,
    as_message,
    message_from,
    message_record,
)

__all__ = ["FREE_TEXT", "Message", "Template", "as_message", "message_from", "message_record"]
