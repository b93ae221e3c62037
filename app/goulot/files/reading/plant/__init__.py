"""A plant's other sheets: machines, shifts, holidays, downtimes, changeovers and progress."""
