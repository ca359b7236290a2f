"""The checks of each chapter's exercises, in a module named after its package.

A check judges an answer by brute force, simulation or a defining property, so that it does not
give the solution away. While a class is graded the answer runs in another process: a check may
use only what the answer returns, which must be plain data (numbers, arrays, lists, dicts).
"""
