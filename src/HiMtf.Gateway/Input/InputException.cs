namespace HiMtf.Gateway.Input;

/// <summary>The user's input cannot be used. The program lists the faults and exits with 2.</summary>
internal sealed class InputException(params IReadOnlyList<string> faults)
    : Exception(string.Join(Environment.NewLine, faults))
{
    public IReadOnlyList<string> Faults => faults;

    /// <summary>The files were found and read, and these are the faults in them.</summary>
    public bool IsAboutContent { get; init; }

    /// <summary>One of them may be the cause of a fault, as a misspelt file is of a missing band.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>To throw again.</summary>
    public InputException WithSameFaults() => new(Faults) { IsAboutContent = IsAboutContent, Warnings = Warnings };
}
