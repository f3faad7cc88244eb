"""The inner loops. Each folder of `native/` is a submodule, with a stub beside this one."""
