"""Solving arrays with a back end, and believing nothing that it says unchecked."""
