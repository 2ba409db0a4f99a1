"""The experiment file, checked.

definition     the file as a whole
schema         its keys, with their types and defaults
sweep          turns it into configurations
seek           the key whose value is sought, and its target
configuration  one configuration, checked, with its plugins made
choices        a plugin's name or table, to an instance
features       which feature works with which method or router
filling        the file with its defaults filled in
inputs         the input files that it names
"""
