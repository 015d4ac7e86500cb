"""The baseline: the least that a Textual app with a table, an input and a footer costs."""

from textual.app import App
from textual.widgets import DataTable, Footer, Input


class Bare(App):
    def compose(self):
        yield DataTable()
        yield Input(placeholder="Ready")
        yield Footer()


if __name__ == "__main__":
    Bare().run()
