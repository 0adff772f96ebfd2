"""The API's messages. scripts/python-stubs generates the modules beside this one."""
