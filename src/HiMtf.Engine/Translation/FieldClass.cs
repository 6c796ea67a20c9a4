using System.Globalization;

namespace HiMtf.Engine.Translation;

internal enum Treatment
{
    Obeyed,

    /// <summary>It is kept with the order, for its reports and the records.</summary>
    Recorded,

    /// <summary>It is in the record of messages, and changes nothing.</summary>
    NoEffect,

    /// <summary>The request gets ORDER_TYPE, unless the value asks for nothing beyond what the venue does.</summary>
    Refused,
}

/// <summary>One row of <see cref="FieldClasses"/>.</summary>
/// <param name="Treatment">What the venue does with these fields.</param>
/// <param name="Messages">The types that the row is about, such as "DG".</param>
/// <param name="Names">Fields as Name(tag), and blocks of the standard by their names, with spaces between.</param>
/// <param name="Note">For the rules of engagement.</param>
/// <param name="Accepts">The values that are taken. Of fields that are not refused, null means all.</param>
internal sealed record FieldClass(
    Treatment Treatment,
    string Messages,
    string Names,
    string Note = "",
    Tolerance? Accepts = null
)
{
    public bool CanRefuse => Treatment == Treatment.Refused || Accepts is not null;

    public IEnumerable<(string Name, int Tag)> Fields =>
        Names.Split(' ').Where(IsField).Select(name => (name, TagOf(name)));

    public IEnumerable<string> Blocks => Names.Split(' ').Where(name => !IsField(name));

    private static bool IsField(string name) => name.EndsWith(')');

    private static int TagOf(string field) => int.Parse(field.Split('(', ')')[1], CultureInfo.InvariantCulture);
}
