"""A street of five junctions, A to E, whose depots can be checked by hand.

Each block takes 60 ± 10 s eastwards and 120 ± 30 s westwards. Z only leads out, to A.
"""

STREET = "from,to,mean_s,std_s\nZ,A,60,10\n" + "".join(
    f"{west},{east},60,10\n{east},{west},120,30\n" for west, east in ("AB", "BC", "CD", "DE")
)
SITES = "id,place,cost,late_cost\nwest,A,3,12\nmiddle,C,5,20\neast,E,2,9\n"
DAYS = {
    "mon": {"a": 2, "b": 1},
    "tue": {"a": 1},
    "wed": {"b": 3, "d": 1},
    "thu": {"a": 1, "b": 1},
    "fri": {"d": 2, "e": 6},
}
DEMAND = "day,client,place,amount\n" + "".join(
    f"{day},{client},{client.upper()},{amount}\n"
    for day, amounts in DAYS.items()
    for client, amount in amounts.items()
)
