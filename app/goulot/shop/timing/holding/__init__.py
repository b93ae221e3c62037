"""Buffers and waiting limits: under these, a later operation holds back an earlier one."""
