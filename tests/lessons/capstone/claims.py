def the_intervals_are_wide(shown):
    """V's are wide, so trust only large gains"""
    assert shown.loc["V", "F1 high"] - shown.loc["V", "F1 low"] > 10
