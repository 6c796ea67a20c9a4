namespace HiMtf.Gateway.Input;

/// <summary>All that is wrong with a user's input, collected so that it can be mended in one go.</summary>
internal sealed class Faults
{
    private readonly BoundedList _faults = new(maxListed: 1_000);
    private readonly BoundedList _warnings = new(maxListed: 100);

    public int Count => _faults.Count;
    public IReadOnlyList<string> All => _faults.Lines;

    /// <summary>What was left out, or may not be what the user meant. The input can still be used.</summary>
    public IReadOnlyList<string> Warnings => _warnings.Lines;

    /// <summary>Whether <see cref="Warnings"/> has each of them, and no count in place of the rest.</summary>
    public bool HasAllWarnings => _warnings.IsWhole;

    public void Add(string place, string what) => _faults.Add($"{place}: {what}");

    public void Warn(string place, string what) => Warn($"{place}: {what}");

    public void Warn(string line) => _warnings.Add(line);

    public void ThrowIfAny()
    {
        if (Count > 0)
            throw new InputException(All) { IsAboutContent = true, Warnings = Warnings };
    }

    private sealed class BoundedList(int maxListed)
    {
        private readonly List<string> _listed = [];

        public int Count { get; private set; }
        public bool IsWhole => Count <= maxListed;
        public List<string> Lines => IsWhole ? _listed : [.. _listed, $"... and {Count - maxListed} more."];

        public void Add(string line)
        {
            Count++;
            if (Count <= maxListed)
                _listed.Add(line);
        }
    }
}
