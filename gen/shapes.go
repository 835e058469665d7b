package gen

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// Shape is a family of problems from outside the study, such as plain knapsacks.
type Shape struct {
	name, about string
	usual       Recipe // a field that is 0 here does not apply
	// draw gets a recipe in which every field that applies is from 1 to its limit.
	draw func(s *state, r Recipe) (kernel.Problem, error)
}

// Recipe is the size of one problem of a Shape. A field that is 0 takes the shape's usual value.
type Recipe struct {
	Classes, Items, Dims int
	// Range is the greatest weight that is drawn, R.
	Range int64
	// Each capacity lies Level ÷ (Levels + 1) of the way from the lightest total to the heaviest.
	Level, Levels int
}

// maxRange keeps the total of a row, and the square of a weight, within int64.
const maxRange = 1_000_000_000

// Shapes returns every shape.
func Shapes() []Shape {
	jooken, _ := jookenShape("") // the defaults are valid
	return slices.Concat(knapsackShapes(), []Shape{jooken}, choiceShapes(), layerShapes(), assignShapes())
}

// ParseShape returns a shape by name, in any letter case.
//
// The name jooken may be followed by any of that family's parameters, as in
// jooken_n_400_c_1e8_g_10_f_0.3_eps_0.01_s_300, which gives the defaults. A recipe's Classes and Range override n
// and s.
func ParseShape(name string) (Shape, error) {
	if parameters, ok := strings.CutPrefix(strings.ToLower(name), jookenName+"_"); ok {
		return jookenShape("_" + parameters)
	}
	var names []string
	for _, shape := range Shapes() {
		if strings.EqualFold(name, shape.name) {
			return shape, nil
		}
		names = append(names, shape.name)
	}
	return Shape{}, fmt.Errorf("there is no shape %q: use one of %s", name, strings.Join(names, ", "))
}

// Name returns the shape's name.
func (s Shape) Name() string { return s.name }

// About describes the shape in a line.
func (s Shape) About() string { return s.about }

// Problem draws one problem. Recipes that differ only in their level give the same items.
func (s Shape) Problem(recipe Recipe, seed uint64) (kernel.Problem, error) {
	if s.draw == nil {
		return kernel.Problem{}, errors.New("the shape is empty")
	}
	r, err := recipe.complete(s.usual)
	if err != nil {
		return kernel.Problem{}, fmt.Errorf("%s: %w", s.name, err)
	}
	p, err := s.draw(newState(seed, 0), r)
	if err != nil {
		return kernel.Problem{}, fmt.Errorf("%s: %w", s.name, err)
	}
	p.Name = fmt.Sprintf("%s seed %d", s.name, seed)
	if r.Level > 0 {
		p.Name += fmt.Sprintf(" level %d", r.Level)
	}
	return p, nil
}

// complete checks the recipe, and fills it in from the usual one.
func (r Recipe) complete(usual Recipe) (Recipe, error) {
	err := cmp.Or(
		fill("the number of classes", &r.Classes, usual.Classes, kernel.MaxItems),
		fill("the number of items", &r.Items, usual.Items, kernel.MaxItems),
		fill("the number of dimensions", &r.Dims, usual.Dims, kernel.MaxDimensions),
		fill("the range", &r.Range, usual.Range, maxRange),
		fill("the number of levels", &r.Levels, usual.Levels, maxRange),
	)
	if err != nil {
		return r, err
	}
	if usual.Levels > 0 { // the usual level keeps its place among another number of them
		usual.Level = int(max(1, int64(usual.Level)*int64(r.Levels+1)/int64(usual.Levels+1)))
	}
	size := Size{Classes: max(1, r.Classes), Items: max(1, r.Items), Dims: max(1, r.Dims)}
	err = cmp.Or(fill("the level", &r.Level, usual.Level, r.Levels), size.Validate())
	return r, err
}

// fill gives a field of 0 its usual value, and checks any other.
func fill[T int | int64](name string, field *T, usual, most T) error {
	switch {
	case *field == 0:
		*field = usual
	case usual == 0:
		return fmt.Errorf("%s cannot be chosen", name)
	case *field < 0 || *field > most:
		return fmt.Errorf("%s is %d; it must be from 1 to %d", name, *field, most)
	}
	return nil
}
