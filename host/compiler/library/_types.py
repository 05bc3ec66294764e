"""Names for the library's annotations. The compiler skips those, and finds each type itself."""

Value = "anything that a model can hold"
Array = "a number, an array, or what NumPy would make one of"
Items = "what a for loop can go over"
Function = "a function, a lambda or a class"
Axis = "int | tuple[int, ...] | None"
Size = "int | tuple[int, ...] | None"
DType = "type | None"
