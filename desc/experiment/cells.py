"""Text for CSV files."""


def text_cell(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would take it for a formula."""
    text = text.replace("\r", "\\r")  # the csv module would leave it unquoted, to end the row
    is_formula = text.startswith("\t") or text.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + text if is_formula else text
