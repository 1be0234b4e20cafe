ferry(1..22). berth(B,5+B) :- B=1..4. draft(F,4+F\5) :- ferry(F). stay(F,12+F*7\15) :- ferry(F). arrival_window(F,360+F*5,440+F*5) :- ferry(F).
