package abort

// On gives up if there is an error, as a fault of the whole file.
func On(err error) {
	if err != nil {
		panic(&Fault{Reason: err})
	}
}

// Must returns a call's result, or gives up with its error.
func Must[T any](result T, err error) T {
	On(err)
	return result
}
