"""The figures. Each function draws on axes or a canvas that it is given, and sets no style."""
