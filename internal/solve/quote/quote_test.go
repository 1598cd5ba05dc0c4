package quote

import "testing"

func TestNamesStayText(t *testing.T) {
	for _, test := range []struct {
		format     func(string) string
		text, want string
	}{
		{Plain, "a\x1b[2J\tb\n\u202e", `a\u001b[2J\u0009b\n\u202e`},
		{CSV, "", `""`},
		{CSV, `sym(X*S), "new"`, `"sym(X*S), ""new"""`},
		{CSV, "=1+1", `"'=1+1"`},
		{CSV, "\t@A1", `"'\u0009@A1"`},
		{CSV, "-X*S", `"'-X*S"`},
		{CSV, "007", `"'007"`},
		{CSV, "TRUE", `"'TRUE"`},
		{CSV, "mar1", `"'mar1"`},
		{CSV, "maxG11", `"maxG11"`},
		{Markdown, "X*S*X|<b>_[a](b)\n", `X\*S\*X\|\<b\>\_\[a\](b)\\n`},
		{Markdown, "http://www.a", `http\://www\.a`},
		{LaTeX, `\input{a_b}%$&#`, `\textbackslash{}input\{a\_b\}\%\$\&\#`},
		{LaTeX, "[a--b~", `{[}a{-}{-}b\textasciitilde{}`},
		{LaTeX, "κé日", `$\kappa$é{[}U+65E5]`},
	} {
		if got := test.format(test.text); got != test.want {
			t.Errorf("%q: got %s, want %s", test.text, got, test.want)
		}
	}
}
