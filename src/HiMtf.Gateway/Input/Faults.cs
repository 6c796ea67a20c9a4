namespace HiMtf.Gateway.Input;

/// <summary>All that is wrong with a user's input, collected so that it can be mended in one go.</summary>
internal sealed class Faults
{
    private const int MaxListed = 1_000;

    private readonly List<string> _listed = [];

    public int Count { get; private set; }

    public IReadOnlyList<string> All =>
        Count > MaxListed ? [.. _listed, $"... and {Count - MaxListed} more."] : _listed;

    public void Add(string place, string what)
    {
        Count++;
        if (Count <= MaxListed)
            _listed.Add($"{place}: {what}");
    }

    public void ThrowIfAny()
    {
        if (Count > 0)
            throw new InputException(All) { IsAboutContent = true };
    }
}
