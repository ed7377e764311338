import lazy_loader

__getattr__, _, _ = lazy_loader.attach(__name__, ["theory"])  # so that `kronbook.theory` loads on first use
