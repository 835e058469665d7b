package simd

// Strip is how many columns of a scored matrix are stored together. Such a matrix is a
// series of strips, each with a row of starting scores and then a row for each factor, so
// that scoring reads it from front to back, and a strip's marks make one word.
const Strip = 64

// Strips returns how many strips hold n columns.
func Strips(n int) int { return (n + Strip - 1) / Strip }

// Column returns where a column starts in a matrix for the given number of factors. Its
// starting score is there, and its rows follow at intervals of Strip.
func Column(j, factors int) int { return j/Strip*Strip*(factors+1) + j%Strip }

// ScoreProducts sets scores[j] to column j's starting score plus the sum of factors[k] ×
// matrix[k][j], and the bitset marks to the scores below limit. The matrix is in strips,
// one for each word of marks; see [Strip].
func (t Tier) ScoreProducts(marks []uint64, scores, matrix, factors []float32, limit float32) {
	if t != Go {
		_, _ = scores[len(marks)*Strip-1], matrix[len(marks)*Strip*(len(factors)+1)-1]
		scoreProducts(t == AVX512, &marks[0], &scores[0], &matrix[0], len(marks), &factors[0], len(factors), limit)
		return
	}
	for strip := range marks {
		rows, sums := matrix[strip*Strip*(len(factors)+1):], (*[Strip]float32)(scores[strip*Strip:])
		for j := 0; j < Strip; j += 4 {
			a := rows[j]
			b := rows[j+1]
			c := rows[j+2]
			d := rows[j+3]
			for k, factor := range factors {
				row := (*[4]float32)(rows[(k+1)*Strip+j:])
				a += factor * row[0]
				b += factor * row[1]
				c += factor * row[2]
				d += factor * row[3]
			}
			sums[j], sums[j+1], sums[j+2], sums[j+3] = a, b, c, d
		}
		marks[strip] = below(sums, limit)
	}
}

// ScorePeaks is ScoreProducts with max(matrix[k][j], floors[k]) in place of matrix[k][j].
func (t Tier) ScorePeaks(marks []uint64, scores, matrix, factors, floors []float32, limit float32) {
	if t != Go {
		_, _, _ = scores[len(marks)*Strip-1], matrix[len(marks)*Strip*(len(factors)+1)-1], floors[len(factors)-1]
		scorePeaks(t == AVX512, &marks[0], &scores[0], &matrix[0], len(marks), &factors[0], &floors[0], len(factors),
			limit)
		return
	}
	for strip := range marks {
		rows, sums := matrix[strip*Strip*(len(factors)+1):], (*[Strip]float32)(scores[strip*Strip:])
		copy(sums[:], rows)
		for k, factor := range factors {
			floor := floors[k]
			for j, value := range (*[Strip]float32)(rows[(k+1)*Strip:]) {
				sums[j] += factor * max(value, floor)
			}
		}
		marks[strip] = below(sums, limit)
	}
}

func below(scores *[Strip]float32, limit float32) (marks uint64) {
	for j, score := range scores {
		if score < limit {
			marks |= 1 << j
		}
	}
	return marks
}
