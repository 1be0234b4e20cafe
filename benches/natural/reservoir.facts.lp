day(1..30). outflow(0..40). initial(200). capacity(400). reserve(80). inflow(D,5+D*D*7\38) :- day(D).
