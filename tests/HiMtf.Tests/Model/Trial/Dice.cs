namespace HiMtf.Tests.Model;

internal sealed class Dice(Random random)
{
    public bool OneIn(int times) => random.Next(times) == 0;

    /// <summary>Both ends are included.</summary>
    public int Between(int low, int high) => random.Next(low, high + 1);

    public T Any<T>(params ReadOnlySpan<T> choices) => choices[random.Next(choices.Length)];

    public T AnyOf<T>(List<T> choices) => choices.Count == 0 ? default : choices[random.Next(choices.Count)];
}
