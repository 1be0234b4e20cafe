:- time(T), time(U), T < U, not time(T+1).
