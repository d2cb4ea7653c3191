"""An invented wholesaler in the invented town, with pounds, pallets, miles and dollars."""

import datetime as dt
import io

import openpyxl
import town

MONDAY, TUESDAY = "2026-03-02", "2026-03-03"
PLACES = {
    "Inn": (4, 0.4),
    "School": (4, 1.6),
    "Bakery": (3.5, 0),
    "Garage": (1, 0.8),
    "Clinic": (0, 1.8),
    "Mill": (1, 0),
}
ORDERS = {"Inn": (400, 0.5), "School": (300, 0.5), "Bakery": (500, 1), "Garage": (200, 0.5), "Clinic": (600, 1)}
"""By customer: pounds and pallets."""
SPLIT = {"Mill": (4302.5, 6)}
"""No van holds it."""
VANS = ("North van", "South van")
FLEET = [
    ["Driver", "Payload (lb)", "Pallets", "Shift start", "Shift end", "Lunch",
     "Cost per mile ($)", "Cost per hour ($)", "Max trips", "Max stops"],
    *([name, 4000, 5, dt.time(7), dt.time(17), "12:00-13:00/30", 1.5, 30, 2, 4] for name in VANS),
]  # fmt: skip


def order_rows(**by_date):
    rows = [["Invoice #", "Delivery date", "Customer", "Weight (lb)", "Pallets"]]
    for date, orders in by_date.items():
        rows += ([f"{date[-2:]}-{name}", date, name, *amounts] for name, amounts in orders.items())
    return rows


def customer_rows():
    rows = [["Customer", "Lat", "Lon", "Phone", "Receiving from", "Receiving to", "Unload (min)"]]
    for number, (name, at) in enumerate(PLACES.items()):
        rows.append([name, *town.place(*at).values(), f"555-010{number}", dt.time(8), dt.time(15), 20])
    return rows


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def whole(by_date=None, **sheets):
    """With its customers, its fleet and its warehouse."""
    warehouse = [["Name", "Lat", "Lon", "Open", "Close"], ["Yard", *town.place(0, 0).values(), dt.time(6), dt.time(20)]]
    orders = order_rows(**(by_date or {MONDAY: ORDERS}))
    return workbook(**{"Orders": orders, "Customers": customer_rows(), "Fleet": FLEET, "Warehouse": warehouse} | sheets)


def orders_alone(by_date):
    return workbook(Orders=order_rows(**by_date))
