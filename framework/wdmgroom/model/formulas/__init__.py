"""Weights written as expressions. They are data: parsed, and never run as Python.

names       what a formula may read
operations  what it may do
parsing     from text to steps
formula     `Formula`
"""
