"""Pictures in matplotlib. Users reach them as `dfjsp.plots`."""
