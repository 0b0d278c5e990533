"""Variables, standard space, methods and systems. This layer knows no dams."""
