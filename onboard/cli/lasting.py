"""How a command that runs for months gets away from the command line's libraries."""


class Lasting(BaseException):
    """Such a command raises this once its options are read. `main` then starts it, where Typer was never loaded."""

    def __init__(self, command: str, *options: object) -> None:
        super().__init__(command, *options)
