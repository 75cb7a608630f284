{-# LANGUAGE FlexibleContexts, NoMonomorphismRestriction, StrictData, UnicodeSyntax #-}
default (Int, Float)

data Mixed = Mixed Int ~Int

plus = (+)

shown ∷ Show [a] ⇒ a → String
shown x = show [x]

main ∷ IO ()
main = do
	x ← return (plus 1 2 ∷ Integer)
        print (x, plus 0.5 1 ∷ Double, shown 'a')
    	print (2 ^ 64, 1 / 3, case Mixed 1 undefined of Mixed n _ → n)
