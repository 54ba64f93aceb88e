"""One description of a report's content, set as a web page and as a PDF."""
