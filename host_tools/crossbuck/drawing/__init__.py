"""Track plans. `sheet.lay_out` gives a site's as plain data, and `svg.to_svg` writes that out."""
