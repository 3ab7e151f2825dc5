"""Sizes past which input is refused. All lie well above real use."""

MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_NESTING = 32
MAX_STREETS = 500_000
MAX_DOWNLOAD_KM2 = 2_500
# A longer period is given as working weekdays and a number of weeks.
MAX_TRUCK_DAYS = 14
MAX_WEEKS = 4
# Days are the bits of a 64-bit integer.
MAX_DAYS = 60
# Tables and layers are held whole in memory, at many times the size of their text.
MAX_TEXT_BYTES = 250_000_000
MAX_ROWS = 1_000_000
MAX_CELLS = 20_000_000
MAX_POINTS = 5_000_000
MAX_ZIP_MEMBERS = 2_000
MAX_TRUCKS = 10_000
