"""The widgets that older copies of the lessons call, where today's have `knob_explorer`."""
