\ File written by HiGHS .lp file handler
max
 obj: +1.5 c0 +1.5 c1 +1.5 c2 +0.25 c3 -0.1 c4 +1 c5 +1 c6  +4.5
st
 one: +1 c0 +1 c1 +1 c2 = +1
 rnglo: +1 c2 +2 c3 +3 c6 >= +2
 rngup: +1 c2 +2 c3 +3 c6 <= +9.5
 def: -3 c0 -1 c3 +1 c4 = +0
 empty: >= -1
bounds
 c0 <= 1
 c1 <= 1
 c2 <= 1
 -3 <= c3 <= 7
 c4 free
 c5 = 2
bin
 c0
 c1
 c2
gen
 c3
 c6
semi
end
