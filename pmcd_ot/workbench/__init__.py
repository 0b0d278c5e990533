"""The local web page of `pmcd-ot serve`. It has no public Python names."""
