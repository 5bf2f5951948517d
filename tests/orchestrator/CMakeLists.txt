tiernet_subfolders()
