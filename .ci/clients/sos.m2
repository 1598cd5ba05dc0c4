-- The exit code is the number of checks that fail.
needsPackage "SumsOfSquares"
R = QQ[x,y,z]
failures = 0
expect = (name, test) -> if (try test() else false) =!= true then (failures = failures + 1; print("FAIL " | name))

for f in {x^4 + 48 - 32*x, 5*x^4 + 2*x^3*y + 3*y^4, (x - y)^2*(x^2 + z^2) + z^4} do
    expect(toString f, () -> value sosPoly solveSOS f == f)
expect("a bound", () -> first lowerBound(x^4 - 2*x^2 + y^2 + 6) == 5)
expect("no x", () -> match("dual infeasible", last optimize sdp({x}, matrix{{x - 2, 0}, {0, 1 - x}}, x)))

-- Motzkin's form is a quotient of sums of squares.
motzkin = x^6 + y^4*z^2 + y^2*z^4 - 3*x^2*y^2*z^2
for seed from 1 to 20 do expect("sosdecTernary, seed " | seed, () -> (
    setRandomSeed seed;
    (above, below) := sosdecTernary motzkin;
    all(above, s -> ring s === R) and product(value \ above) == motzkin * product(value \ below)))

for name in {"SemidefiniteProgramming", "SumsOfSquares"} do expect("the tests of " | name, () -> (check name; true))
exit failures
