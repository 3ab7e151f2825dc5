"""The one way in for the library, the command line and the app, with a module per topic.

Only the names that `prpp` itself lists are public.
"""
