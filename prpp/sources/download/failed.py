"""How the download's own process tells its parent that a server has failed."""


class Failed(Exception):
    """What the server did wrong, as the end of a sentence, and any remedy of its own."""

    def __init__(self, what: str, remedy: str = "") -> None:
        super().__init__(what, remedy)
        self.what, self.remedy = what, remedy
