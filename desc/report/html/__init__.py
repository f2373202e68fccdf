"""Reports as one HTML file. Only `writing` can be imported without the extra `report`."""
