"""A schedule as a dispatch list, a workbook or a chart. Ids stay text in each."""
