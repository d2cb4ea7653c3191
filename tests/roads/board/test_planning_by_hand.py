"""Monday's plan, changed by hand."""

import firm
from board_days import Day


def stops_with(day, customer):
    return [visit.customer for visit in day.find(customer)[0].visits]


def test_several_stops_are_selected_by_keys_and_moved(dispatcher, monday, east):
    page = dispatcher.open(monday).select(east[0]).page
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Space")
    dispatcher.sees("2 stops", "#details h2")
    page.get_by_label("Move to").select_option(label=monday.find("Clinic")[0].vehicle_type)
    dispatcher.press("Move").sees("Moved 2 stops")
    assert stops_with(monday, east[2]) == [east[2]]
    dispatcher.press("Undo")
    assert stops_with(monday, east[2]) == east


def test_a_lasso_selects_the_stops_inside_it(dispatcher, monday):
    page = dispatcher.open(monday).press("Lasso").page
    box = page.locator("#map").bounding_box()
    left, right, top, bottom = (
        box["x"] + box["width"] / 2,
        box["x"] + box["width"] - 3,
        box["y"] + 50,
        box["y"] + box["height"] - 25,
    )
    page.mouse.move(left, top)
    page.mouse.down()
    for corner in ((right, top), (right, bottom), (left, bottom)):
        page.mouse.move(*corner, steps=2)
    page.mouse.up()
    dispatcher.sees("3 stops", "#details h2")
    selected = {marker.get_attribute("data-stop").split(":")[2] for marker in page.locator(".marker.selected").all()}
    assert selected == {"Inn", "School", "Bakery"}


def test_a_stop_is_dragged_and_the_map_keeps_its_zoom_and_selection(dispatcher, monday, east):
    page = dispatcher.open(monday).select(east[0]).page
    scale = page.inner_text(".leaflet-control-scale")
    page.click(".leaflet-control-zoom-in")
    dispatcher.expect(page.locator(".leaflet-control-scale")).not_to_have_text(scale)
    scale = page.inner_text(".leaflet-control-scale")
    dispatcher.stop(east[0]).drag_to(page.locator(".who", has_text=monday.find("Clinic")[0].vehicle_type))
    dispatcher.sees(f"Moved {east[0]}").press("Orders").press("Plan")
    assert east[0] in stops_with(monday, "Clinic")
    assert page.inner_text(".leaflet-control-scale") == scale
    assert page.locator(".marker.selected").get_attribute("data-stop") == monday.id_of(east[0])


def test_the_map_has_the_extracts_street_names(dispatcher, monday):
    page = dispatcher.open(monday).sees("OpenStreetMap", "#credit").page
    for _ in range(8):
        if page.locator(".street-name", has_text="Brückenweg").count():
            return
        dispatcher.stop("Clinic", ".marker").hover()
        page.mouse.wheel(0, -30)
        page.wait_for_timeout(500)
    raise AssertionError("the street beside the clinic is never named")


def test_a_stop_is_moved_and_locked_by_keys(dispatcher, monday, east):
    page = dispatcher.open(monday).select(east[0]).page
    page.keyboard.press("Shift+ArrowRight")
    dispatcher.sees("within the route").settled().page.keyboard.press("l")
    dispatcher.sees(f"Locked {east[0]}")
    assert stops_with(monday, east[0]) == [east[1], east[0], east[2]]


def test_a_stops_details_have_its_number_time_and_phone(dispatcher, monday):
    _, position, _ = monday.find("Inn")
    dispatcher.open(monday).select("Inn").sees(f"{position + 1}. Inn", "#details").sees(" AM", "#details")
    assert dispatcher.page.get_by_role("link", name="555-0100").get_attribute("href") == "tel:5550100"


def test_a_stop_is_pinned_and_gets_a_reload(dispatcher, monday, east):
    dispatcher.open(monday).select(east[0]).press("Pin last").press("Reload before").sees("Remove the reload")
    route = monday.find(east[0])[0]
    assert (route.visits[-1].customer, [reload.after for reload in route.reloads]) == (east[0], [2])


def test_a_departure_is_set(dispatcher, monday):
    route = monday.find("Inn")[0]
    dispatcher.open(monday).page.locator(".who", has_text=route.vehicle_type).click()
    dispatcher.type_in("Leaves at", "soon").sees("must be a number or a time", ".fault").type_in("Leaves at", "9:15 AM")
    assert monday.find("Inn")[0].departure == 555


def test_a_splits_amounts_are_changed(dispatcher, server):
    day = Day(server, firm.whole({firm.MONDAY: firm.SPLIT})).search("afresh")
    dispatcher.open(day).select("Mill").page.fill("#details .editing [name=pieces]", "4")
    dispatcher.press("Change the share").sees("4 of 6 pallets, 2,868 lb").sees("2 of 6 pallets, 1,434 lb")


def test_twenty_of_forty_vehicles_fit_on_a_desk_and_all_can_be_filtered(dispatcher, server):
    stops = "".join(f"C{number},{1 + number / 2000},10,1\n" for number in range(40))
    capacity = {"part": "vehicles", "name": "1", "field": "capacity", "value": "1"}
    page = dispatcher.open(Day(server, f"id,lat,lon,delivery\ndepot,1,10,\n{stops}", capacity).search("afresh")).page
    lanes = page.locator(".lane")
    assert len({lane.get_attribute("style") for lane in lanes.all()}) == 40
    if dispatcher.width == 1440:
        lane, frame = lanes.nth(19).bounding_box(), page.locator("#timeline").bounding_box()
        assert lane["y"] + lane["height"] <= frame["y"] + frame["height"] <= 900
    page.fill("#finder", "c17, c23")
    dispatcher.expect(lanes).to_have_count(2)
    dispatcher.expect(page.locator(".marker[data-stop]")).to_have_count(2)
