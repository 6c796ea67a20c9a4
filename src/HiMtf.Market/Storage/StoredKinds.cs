using System.Reflection;
using System.Text.Json.Serialization.Metadata;

namespace HiMtf.Market.Storage;

/// <summary>Marks a type whose kinds are stored as JSON, each with its name in this property.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class StoredKindsAttribute(string property) : Attribute
{
    public string Property => property;

    /// <summary>Finds the kinds, so that a new one is in no list.</summary>
    public static void Describe(JsonTypeInfo json)
    {
        if (json.Type.GetCustomAttribute<StoredKindsAttribute>() is not { } kinds)
            return;
        json.PolymorphismOptions = new() { TypeDiscriminatorPropertyName = kinds.Property };
        foreach (var kind in json.Type.Assembly.GetTypes().Where(type => type.IsSubclassOf(json.Type)))
        {
            string name = kind.GetCustomAttribute<StoredAsAttribute>()?.Name
                ?? throw new InvalidOperationException($"{kind.Name} is stored, so it needs a [StoredAs] name.");
            json.PolymorphismOptions.DerivedTypes.Add(new JsonDerivedType(kind, name));
        }
    }
}

/// <summary>The name under which one kind is stored. Once released, it never changes.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class StoredAsAttribute(string name) : Attribute
{
    public string Name => name;
}
