"""The Python front end: the library's objects, with a method for all that can be made of them."""
